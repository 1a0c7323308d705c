// PNG files: one for each job, or for each of its frames.
#pragma once

#include "plotd/drivers/driver.hpp"

namespace plotd::raster {

std::unique_ptr<Device> make_device(DeviceSetup& setup);

}  // namespace plotd::raster
