// A link to an emulator that owns the time. The other end is tests/emulators/lockstep.py.
#pragma once

#include <memory>

#include "plotd/drivers/kit/link/link.hpp"

namespace plotd {

// Connects to the station's socket, which is the target's path with ".socket" added. The target
// itself is a symbolic link to that socket, and is missing while the machine is unplugged.
std::unique_ptr<Link> make_simulated_link(const LinkSettings& settings);

}  // namespace plotd
