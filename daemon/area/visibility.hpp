// Finds what is seen of areas that lie on top of each other.
#pragma once

#include "plotd/daemon/area/tiles.hpp"

namespace plotd {

// The numbers of the layers that show at a place, from the top down. Only the last can hide.
// Beneath very many translucent layers, the rest are left out.
using LayerStack = std::vector<std::uint32_t>;

// The layers are in painting order, and those that look alike have the same number. The rings of a
// result may touch along their edges.
std::map<LayerStack, Area> visible_parts(std::vector<Layer> layers, const Budget& budget);

}  // namespace plotd
