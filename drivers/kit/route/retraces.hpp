// Chooses short stretches to draw twice, so that the pen can stay down.
#pragma once

#include <array>

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

// The same ink, with a path cut in two wherever an end lies on it within `tolerance`.
Paths cut_at_branches(const Paths& paths, double tolerance, const Budget& budget);

// The longest stretch that is worth drawing twice, indexed by how many of its ends (0, 1 or 2) lie
// in the middle of a straight line. Each such end makes the pen stop where it would have run on.
using LongestRetraces = std::array<double, 3>;

// A stroke must end wherever an odd number of lines meet. Drawing the way between two such places a
// second time makes both even, and saves a lift. The shortest ways are taken first. Nothing is
// drawn more than twice. Returns the joined trails.
Paths joined_by_retracing(const Paths& paths, const LongestRetraces& longest, double tolerance,
                          const Budget& budget);

}  // namespace plotd
