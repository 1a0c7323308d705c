// A tour from the shortest pairing of ends.
#pragma once

#include "plotd/drivers/kit/route/neighbours.hpp"

namespace plotd {

// The jumps of a tour divide the ends into pairs. Where paths are long compared with the jumps,
// almost any pairing forms only a few rings, and a pairing is far easier to improve than a tour. So
// this starts from the pairing of the ends' present order, improves it, and splices the resulting
// rings into one tour. `count` includes the ends of an open tour's extra path.
std::vector<PathEnd> tour_by_pairing(const Neighbours& neighbours, std::size_t count,
                                     const Budget& budget);

}  // namespace plotd
