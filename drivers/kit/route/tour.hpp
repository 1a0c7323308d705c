// Shortens the jumps of a round tour through paths, by 2-opt and Or-opt on neighbour lists.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "plotd/drivers/kit/route/hop_cost.hpp"
#include "plotd/protocol/budget.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// `ends` lists the ends of the paths in their present order: entry, exit, entry, exit. The result
// is a better order of their indices, in which the two ends of a path are still side by side.
// Unless `returns` is set, the jump from the last path to the first costs nothing.
std::vector<std::uint32_t> improve_tour(std::span<const PagePoint> ends, bool returns,
                                        const HopCost& cost, const Budget& budget);

}  // namespace plotd
