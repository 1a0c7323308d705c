// Shortens the jumps of a round tour through paths, by 2-opt and Or-opt on neighbour lists.
#pragma once

#include "plotd/drivers/kit/route/neighbours.hpp"

namespace plotd {

// `ends` lists the ends of the paths in their present order: entry, exit, entry, exit. The result
// is a better order of their indices, in which the two ends of a path are still side by side.
// Unless `returns` is set, the jump from the last path to the first costs nothing.
std::vector<std::uint32_t> improve_tour(std::span<const PagePoint> ends, bool returns,
                                        const HopCost& cost, const Budget& budget);

// The jumps of a tour divide the ends into pairs. Where paths are long compared with the jumps,
// almost any pairing forms only a few rings, and a pairing is far easier to improve than a tour. So
// this starts from the pairing of the ends' present order, improves it, and splices the resulting
// rings into one tour. `count` includes the ends of an open tour's extra path.
std::vector<PathEnd> tour_by_pairing(const Neighbours& neighbours, std::size_t count,
                                     const Budget& budget);

}  // namespace plotd
