// Orders a large drawing on two threads.
#pragma once

#include "plotd/drivers/kit/route/order.hpp"

namespace plotd {

// Like in_order(), for a tour that does not return. If there are many paths, and a line across the
// page parts them with few lying on it, the two sides are ordered at the same time. The result does
// not depend on the number of cores.
Paths in_order_by_halves(const Paths& paths, const Ordering& ordering, const Budget& budget);

}  // namespace plotd
