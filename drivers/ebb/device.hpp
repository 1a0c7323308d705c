// The AxiDraw and other machines on an EiBotBoard.
#pragma once

#include "plotd/drivers/ebb/settings.hpp"

namespace plotd::ebb {

std::unique_ptr<Device> make_device(DeviceSetup& setup);
std::unique_ptr<Device> make_device_from(Settings settings);

}  // namespace plotd::ebb
