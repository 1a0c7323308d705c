// The EiBotBoard's protocol, for firmware 2 and 3.
#pragma once

#include "plotd/drivers/ebb/settings.hpp"
#include "plotd/drivers/machine_device.hpp"

namespace plotd::ebb {

std::unique_ptr<Controller> make_controller(const Settings& settings, ProtocolIo& io,
                                            MachineMemory& memory);

// For a controller that make_controller() has made.
void retune_controller(Controller& controller, const Settings& settings);

}  // namespace plotd::ebb
