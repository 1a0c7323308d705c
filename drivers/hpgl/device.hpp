// HP-GL plotters and cutters.
#pragma once

#include "plotd/drivers/hpgl/settings.hpp"

namespace plotd::hpgl {

extern const Driver driver;
const OptionTable& option_table();
extern const SetupGuide setup_guide;

}  // namespace plotd::hpgl
