// Records the visible strokes in the text protocol, at full precision.
#pragma once

#include "plotd/drivers/driver.hpp"

namespace plotd::plot {

std::unique_ptr<Device> make_device(DeviceSetup& setup);

}  // namespace plotd::plot
