// All that a style needs to know of the pen that draws it.
#pragma once

#include "plotd/drivers/kit/motion/pace_summary.hpp"
#include "plotd/protocol/ink_options.hpp"

namespace plotd {

struct Brush {
    FillStyle style = FillStyle::solid;
    Pen pen;  // with the width that its lines count as
    Hatching hatching;
    PaceSummary pace;
    Budget budget;

    // Passes that are to leave no paper between them overlap a little. That allows for a plotter's
    // steps, and for a pen that is not quite as wide as was said.
    double close_spacing() const { return 0.9 * pen.width; }

    // A gap up to this wide is under the ink of its two ends, so the pen may stay down across it.
    double closed_gap() const { return 0.95 * pen.width; }
};

}  // namespace plotd
