// Removes the points that hardly change a path's shape.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

// By Douglas and Peucker. Each path keeps its ends, and strays no further than `tolerance`.
Paths simplify_paths(const Paths& paths, double tolerance, const Budget& budget);

}  // namespace plotd
