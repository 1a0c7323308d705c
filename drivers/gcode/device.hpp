// Plotters that take G-code.
#pragma once

#include "plotd/drivers/gcode/settings.hpp"

namespace plotd::gcode {

extern const Driver driver;

// For a controller that has learned better settings.
std::shared_ptr<const MachineDevice> make_machine(Settings settings);

}  // namespace plotd::gcode
