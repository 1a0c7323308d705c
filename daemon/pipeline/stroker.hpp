// Makes the outline of a wide stroke, with its caps and joins.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

struct Knot {
    PagePoint at;
    bool is_smooth = false;  // it lies within a curve

    // Where a curve ends or starts here, its true direction, of any length. Otherwise (0, 0).
    PagePoint arrives;
    PagePoint leaves;
};

// The stroke is 2 units wide. Its rings are added to `rings`, and are to be filled by the nonzero
// rule. Neighbouring knots differ, and a single knot is a dot.
void add_stroke_outline(const std::vector<Knot>& knots, const StrokeShape& shape, double tolerance,
                        Paths& rings, const Budget& budget);

}  // namespace plotd
