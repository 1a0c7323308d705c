// Removes the ink that lies on other ink.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

enum class OverlapSearch { sweep, pairs };

// Where segments run along each other within `tolerance`, only the first keeps that part. Segments
// that only cross are left alone.
Paths without_overlaps(const Paths& paths, double tolerance, const Budget& budget,
                       OverlapSearch search = OverlapSearch::sweep);

}  // namespace plotd
