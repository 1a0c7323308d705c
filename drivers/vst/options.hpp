// The options of the vst driver.
#pragma once

#include "plotd/protocol/option_table.hpp"

namespace plotd::vst {

const OptionTable& option_table();

}  // namespace plotd::vst
