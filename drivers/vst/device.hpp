// The v.st vector board, which takes frames over a serial port and refreshes them by itself.
#pragma once

#include "plotd/drivers/driver.hpp"

namespace plotd::vst {

extern const Driver driver;
const OptionTable& option_table();

}  // namespace plotd::vst
