// The options of the hpgl driver.
#pragma once

#include "plotd/protocol/option_table.hpp"

namespace plotd::hpgl {

const OptionTable& option_table();

}  // namespace plotd::hpgl
