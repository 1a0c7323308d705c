// Orders cuts so that no piece comes loose before the shapes within it are cut.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

// A shape counts as closed if its ends are this near, in mm.
inline constexpr double closing_gap = 0.01;

// Puts each closed path after all paths that lie within its bounds, and otherwise keeps the order.
// A path that starts where an open one has ended becomes part of it.
Paths inner_first(const Paths& given, const Budget& budget);

}  // namespace plotd
