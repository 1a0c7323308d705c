// The device that draws nothing, for when a job's counts are all that is wanted.
#pragma once

#include "plotd/drivers/driver.hpp"

namespace plotd::null {

std::unique_ptr<Device> make_device(DeviceSetup& setup);

}  // namespace plotd::null
