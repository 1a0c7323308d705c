// HP-GL plotters and cutters.
#pragma once

#include "plotd/drivers/hpgl/settings.hpp"

namespace plotd::hpgl {

extern const Driver driver;

}  // namespace plotd::hpgl
