// Chooses the lines with which a pen draws a fill.
#pragma once

#include "plotd/drivers/kit/fill/fill.hpp"

namespace plotd {

// Unless the fill names a spacing, the share of the paper that is inked is its colour's darkness.
// The lines are not yet cut to its clip region.
Paths hatch_fill(const Fill& fill, double line_width, const Budget& budget);

// It is too pale for any line.
bool is_left_blank(const Fill& fill);

}  // namespace plotd
