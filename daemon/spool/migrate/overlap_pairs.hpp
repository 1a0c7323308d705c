// Finds overlaps as release 0.1.0 did. A plot that it began can go on only with the same strokes.
#pragma once

#include "plotd/drivers/kit/route/kept_parts.hpp"
#include "plotd/drivers/kit/route/segments.hpp"

namespace plotd {

// Lists every pair of segments that overlap. It misses some where hundreds lie on each other.
KeptParts kept_by_pairs(const Segments& segments, const Budget& budget);

}  // namespace plotd
