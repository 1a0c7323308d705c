// HP-GL plotters and cutters.
#pragma once

#include "plotd/drivers/hpgl/settings.hpp"

namespace plotd::hpgl {

std::unique_ptr<Device> make_device(DeviceSetup& setup);

// For a controller that has learned better settings.
std::unique_ptr<Device> make_device_from(Settings settings);

}  // namespace plotd::hpgl
