// PNG files: one for each job, or for each of its frames.
#pragma once

#include "plotd/drivers/driver.hpp"

namespace plotd::raster {

extern const Driver driver;
const OptionTable& option_table();

}  // namespace plotd::raster
