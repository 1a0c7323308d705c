// The AxiDraw and other machines on an EiBotBoard.
#pragma once

#include "plotd/drivers/ebb/settings.hpp"

namespace plotd::ebb {

extern const Driver driver;
const OptionTable& option_table();
extern const SetupGuide setup_guide;

}  // namespace plotd::ebb
