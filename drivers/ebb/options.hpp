// The options of the ebb driver.
#pragma once

#include "plotd/protocol/option_table.hpp"

namespace plotd::ebb {

const OptionTable& option_table();

}  // namespace plotd::ebb
