// Orders paths for few, short jumps between them.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"
#include "plotd/drivers/kit/route/hop_cost.hpp"

namespace plotd {

struct Ordering {
    PagePoint start;           // the first path is sought from here
    bool returns = false;      // the jump from the last path back to the first counts
    bool improves = true;      // if false, the nearest-neighbour tour is the result
    bool keeps_seams = false;  // a loop starts at its first point
    HopCost cost;
};

struct Visit {
    std::uint32_t path;
    std::uint32_t entry;  // the index of an end, or of any point of a loop
};

// Deterministic. A path may be reversed, and a loop may start at any of its points.
std::vector<Visit> order_paths(const Paths& paths, const Ordering& ordering, const Budget& budget);

// Adds the path to `out`, starting at the visit's entry.
void follow(const Paths& paths, Visit visit, Paths& out);

Paths in_order(const Paths& paths, const Ordering& ordering, const Budget& budget);

// Like in_order(), for a tour that does not return. If there are many paths, and a line across the
// page splits them with few crossing it, the two sides are ordered on two threads. The result does
// not depend on the number of cores.
Paths in_order_by_halves(const Paths& paths, const Ordering& ordering, const Budget& budget);

}  // namespace plotd
