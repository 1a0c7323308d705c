// A tour from the shortest pairing of ends.
#pragma once

#include "plotd/drivers/kit/route/neighbours.hpp"

namespace plotd {

// A tour's jumps pair off the ends. Where paths are long beside their jumps, almost any pairing is
// nearly one tour, and a pairing is far easier to improve. So this improves that of the ends'
// present order, and then splices the rings that it makes. `count` includes the ends of an open
// tour's extra path.
std::vector<PathEnd> tour_by_pairing(const Neighbours& neighbours, std::size_t count,
                                     const Budget& budget);

}  // namespace plotd
