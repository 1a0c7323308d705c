// Joins paths that share ends into long trails.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

// The first end at a place makes a junction, which later ends within `tolerance` share. Where a
// trail has a choice, it goes as straight as it can.
Paths join_paths(const Paths& paths, double tolerance, const Budget& budget);

// Links each path to the one before, where the gap is no wider than `tolerance`.
Paths chained(const Paths& paths, double tolerance, const Budget& budget);

}  // namespace plotd
