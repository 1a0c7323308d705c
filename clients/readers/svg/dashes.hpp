// stroke-dasharray.
#pragma once

#include "plotd/clients/readers/svg/path.hpp"
#include "plotd/clients/readers/svg/style.hpp"

namespace plotd::svg {

// Both paths are in user units. `own_length` is the shape's pathLength, or 0. Takes the number of
// dashes from `budget`, and gives false if that has too few.
bool cut_into_dashes(const Path& path, const Style& style, double own_length, double tolerance,
                     double& budget, Path& dashes);

}  // namespace plotd::svg
