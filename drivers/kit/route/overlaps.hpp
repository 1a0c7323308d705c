// Removes the ink that lies on other ink.
#pragma once

#include "plotd/drivers/kit/route/overlap_sweep.hpp"

namespace plotd {

using OverlapSearch = KeptParts (*)(const Segments& segments, const Budget& budget);

// Where segments run along each other within `tolerance`, only the first keeps that part. Segments
// that only cross are left alone.
Paths without_overlaps(const Paths& paths, double tolerance, const Budget& budget,
                       OverlapSearch search = kept_by_sweep);

}  // namespace plotd
