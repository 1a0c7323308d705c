// Finds which marks an opaque area may hide, so that all others can be drawn in any order.
#pragma once

#include "plotd/clients/readers/dxf/ink.hpp"

namespace plotd::dxf {

// For each mark, the place in `covers` of the first cover that comes later and whose bounds meet
// its own, or covers.size() if there is none. `covers` are places in `marks`, in rising order.
std::vector<std::size_t> first_covers(const std::deque<Mark>& marks,
                                      std::span<const std::size_t> covers, const Budget& budget);

}  // namespace plotd::dxf
