// The options of the scope driver.
#pragma once

#include "plotd/protocol/option_table.hpp"

namespace plotd::scope {

// Those that every display has.
OptionTable screen_options();

const OptionTable& option_table();

}  // namespace plotd::scope
