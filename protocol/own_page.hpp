// How a drawing with a page of its own comes to lie on the job's page. Clients only describe the
// drawing, and all of this is worked out from the job's options. So a reprint with other options
// comes out as a first plot with them would.
#pragma once

#include "plotd/protocol/geometry/matrix.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {

// A page that is made to fit the ink has this much to spare on each side, in mm, so that rounding
// cannot put the outermost lines off it.
inline constexpr double spare_round_ink = 1e-6;

// The own page may be far larger than any paper, as a map's is.
inline constexpr double max_own_page_mm = 1e11;

// For a job that names no page: the own page, as the drawing is scaled and turned.
Size following_page(const JobOptions& options);

// What the drawing is moved by, before all else, to keep its origin. One that would overhang the
// page is pushed on to it. Nothing if the job does not ask for this, if the drawing is far from its
// origin, or if it would not lie on the page.
std::optional<PagePoint> shift_to_origin(const JobOptions& options, Size page);

// All of a layout but the fitting or centring, which needs the ink to be measured.
struct Arrangement {
    std::optional<Rect> crop;  // in the drawing's coordinates
    Matrix matrix;             // from those to the page
};

Arrangement arrange(const JobOptions& options, Size page);

// The bounds of `area` after an affine transform.
Rect transformed(const Rect& area, const Matrix& matrix);

}  // namespace plotd
