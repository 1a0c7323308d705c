// HATCH and MPOLYGON: their loops, and the lines of their patterns.
#pragma once

#include "plotd/clients/readers/dxf/gatherer.hpp"

namespace plotd::dxf {

void add_hatch(Gatherer& gatherer, const Entity& hatch, const Setting& setting);

}  // namespace plotd::dxf
