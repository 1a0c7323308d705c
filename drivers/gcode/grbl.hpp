// The protocol of Grbl 1.1, FluidNC and grblHAL. It never writes to the EEPROM.
#pragma once

#include "plotd/drivers/controller.hpp"
#include "plotd/drivers/gcode/settings.hpp"

namespace plotd::gcode {

std::unique_ptr<Controller> make_grbl(const Settings& settings, ProtocolIo& io,
                                      Calibration& calibration);

}  // namespace plotd::gcode
