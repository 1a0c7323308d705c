// Records the visible strokes in the text protocol, at full precision.
#pragma once

#include "plotd/drivers/driver.hpp"

namespace plotd::plot {

extern const Driver driver;

}  // namespace plotd::plot
