// The protocol of Grbl 0.9 and 1.1, FluidNC and grblHAL. It never writes to the EEPROM.
#pragma once

#include "plotd/drivers/gcode/settings.hpp"
#include "plotd/drivers/machine_device.hpp"

namespace plotd::gcode {

std::unique_ptr<Controller> make_grbl(const Settings& settings, ProtocolIo& io,
                                      MachineMemory& memory);

}  // namespace plotd::gcode
