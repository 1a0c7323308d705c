// The AxiDraw and other machines on an EiBotBoard.
#pragma once

#include "plotd/drivers/ebb/settings.hpp"

namespace plotd::ebb {

extern const Driver driver;
std::shared_ptr<const MachineDevice> make_machine(Settings settings);

}  // namespace plotd::ebb
