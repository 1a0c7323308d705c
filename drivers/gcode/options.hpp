// The options of the gcode driver.
#pragma once

#include "plotd/protocol/option_table.hpp"

namespace plotd::gcode {

const OptionTable& option_table();

}  // namespace plotd::gcode
