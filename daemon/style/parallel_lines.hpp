// Covers an area with straight lines, spaced for its tone.
#pragma once

#include "plotd/daemon/style/brush.hpp"
#include "plotd/daemon/style/tone.hpp"
#include "plotd/drivers/kit/fill/hatch.hpp"

namespace plotd {

inline constexpr double usual_hatch_angle = 45;

// One set of lines, or two for cross-hatching. Unless `hatching` names a spacing, they cover this
// share of the paper.
std::vector<HatchLines> lines_for_cover(double cover, double line_width, const Hatching& hatching);

// The lines end on the polygon's outline. Those of an even tone are evenly spaced. The polygon gets
// at least one line, unless it is one of several patches that make up an area. Give such a patch's
// mean breadth.
Paths parallel_lines(const Polygon& polygon, const Tone& tone, const Brush& brush,
                     std::optional<double> patch_breadth);

}  // namespace plotd
