// Finds overlaps in a time that does not grow with how often a line is drawn again.
#pragma once

#include "plotd/drivers/kit/route/kept_parts.hpp"
#include "plotd/drivers/kit/route/segments.hpp"

namespace plotd {

// The segments are taken in order. A segment that is kept searches for the segments along it, and
// records itself with each later one. A segment that its recorded segments cover completely needs
// no search, so the thousandth copy of a line costs no more than the second.
KeptParts kept_by_sweep(const Segments& segments, const Budget& budget);

}  // namespace plotd
