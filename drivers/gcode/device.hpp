// Plotters that take G-code.
#pragma once

#include "plotd/drivers/driver.hpp"

namespace plotd::gcode {

std::unique_ptr<Device> make_device(DeviceSetup& setup);

}  // namespace plotd::gcode
