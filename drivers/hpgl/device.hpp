// HP-GL plotters and cutters.
#pragma once

#include "plotd/drivers/driver.hpp"

namespace plotd::hpgl {

std::unique_ptr<Device> make_device(DeviceSetup& setup);

}  // namespace plotd::hpgl
