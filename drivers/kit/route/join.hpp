// Joins paths that share ends into long trails.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

// Ends within `tolerance` of the first end at a place count as shared. Where there is a choice, a
// trail goes as straight as it can.
Paths join_paths(const Paths& paths, double tolerance, const Budget& budget);

}  // namespace plotd
