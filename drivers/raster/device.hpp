// PNG files: one for each job, or for each of its frames.
#pragma once

#include "plotd/drivers/driver.hpp"

namespace plotd::raster {

extern const Driver driver;

}  // namespace plotd::raster
