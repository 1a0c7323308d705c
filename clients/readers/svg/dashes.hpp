// stroke-dasharray.
#pragma once

#include "plotd/clients/readers/svg/path.hpp"
#include "plotd/clients/readers/svg/style.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd::svg {

// Both paths are in user units. `own_length` is the shape's pathLength, or 0. False if the
// pattern's numbers overflow, or if it is so fine that a viewer shows a solid line.
bool cut_into_dashes(const Path& path, const Style& style, double own_length, double tolerance,
                     const Budget& budget, Path& dashes);

}  // namespace plotd::svg
