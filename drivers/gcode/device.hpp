// Plotters that take G-code.
#pragma once

#include "plotd/drivers/gcode/settings.hpp"

namespace plotd::gcode {

extern const Driver driver;
const OptionTable& option_table();
extern const SetupGuide setup_guide;

}  // namespace plotd::gcode
