// HP-GL plotters and cutters.
#pragma once

#include "plotd/drivers/hpgl/settings.hpp"

namespace plotd::hpgl {

extern const Driver driver;

// For a controller that has learned better settings.
std::shared_ptr<const MachineDevice> make_machine(Settings settings);

}  // namespace plotd::hpgl
