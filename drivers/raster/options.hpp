// The options of the raster driver.
#pragma once

#include "plotd/protocol/option_table.hpp"

namespace plotd::raster {

const OptionTable& option_table();

}  // namespace plotd::raster
