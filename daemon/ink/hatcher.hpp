// Chooses the lines with which a pen draws a fill.
#pragma once

#include "plotd/drivers/kit/fill/fill.hpp"

namespace plotd {

// Unless the fill names a spacing, the lines cover a share of the paper equal to the darkness of
// the fill's colour. The lines are not yet cut to the fill's clip region.
Paths hatch_fill(const Fill& fill, double line_width, const Budget& budget);

// True if the fill is too pale to get any hatch line.
bool is_left_blank(const Fill& fill);

}  // namespace plotd
