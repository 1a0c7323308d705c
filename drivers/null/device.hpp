// The device that draws nothing, for when a job's counts are all that is wanted.
#pragma once

#include "plotd/drivers/driver.hpp"

namespace plotd::null {

extern const Driver driver;

}  // namespace plotd::null
