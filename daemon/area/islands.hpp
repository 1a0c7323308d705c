// Parts an area into pieces that can be filled one by one.
#pragma once

#include "plotd/daemon/area/area.hpp"

namespace plotd {

// Each is an outer ring, and then its holes. The area's rings must not cross.
std::vector<Area> islands_of(Area area, const Budget& budget);

}  // namespace plotd
