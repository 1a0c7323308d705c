// Removes the ink that lies on other ink.
#pragma once

#include "plotd/drivers/kit/route/kept_parts.hpp"
#include "plotd/drivers/kit/route/segments.hpp"

namespace plotd {

// The segments are taken in order. A segment that is kept searches for the segments along it, and
// records itself with each later one. A segment that its recorded segments cover completely needs
// no search, so the thousandth copy of a line costs no more than the second.
KeptParts kept_by_sweep(const Segments& segments, const Budget& budget);

using OverlapSearch = KeptParts (*)(const Segments& segments, const Budget& budget);

// Where segments run along each other within `tolerance`, only the first keeps that part. Segments
// that only cross are left alone.
Paths without_overlaps(const Paths& paths, double tolerance, const Budget& budget,
                       OverlapSearch search = kept_by_sweep);

}  // namespace plotd
