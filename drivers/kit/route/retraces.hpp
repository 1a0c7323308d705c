// Chooses short stretches to draw twice, so that the pen can stay down.
#pragma once

#include <array>

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

// The longest way that is worth drawing twice, if none, one or both of its ends are on the side of
// a straight line. The pen has to stop at such a place, where it would otherwise have run on.
using LongestRetraces = std::array<double, 3>;

// A stroke must end wherever an odd number of lines meet. Drawing the way between two such places a
// second time makes both even, and saves a lift. The shortest ways are taken first. Nothing is
// drawn more than twice. Returns the joined trails.
Paths joined_by_retracing(const Paths& paths, const LongestRetraces& longest, double tolerance,
                          const Budget& budget);

}  // namespace plotd
