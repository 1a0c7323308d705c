// Plotters that take G-code.
#pragma once

#include "plotd/drivers/gcode/settings.hpp"

namespace plotd::gcode {

std::unique_ptr<Device> make_device(DeviceSetup& setup);

// For a controller that has learned better settings.
std::unique_ptr<Device> make_device_from(Settings settings);

}  // namespace plotd::gcode
