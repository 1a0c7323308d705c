// Marlin's protocol: numbered lines with checksums, one at a time.
#pragma once

#include "plotd/drivers/gcode/settings.hpp"
#include "plotd/drivers/machine_device.hpp"

namespace plotd::gcode {

std::unique_ptr<Controller> make_marlin(const Settings& settings, ProtocolIo& io,
                                        MachineMemory& memory);

}  // namespace plotd::gcode
