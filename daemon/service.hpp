// Puts the daemon together, and runs it until it is told to stop.
#pragma once

#include "plotd/daemon/config.hpp"

namespace plotd {

// `flags` are read again at each SIGHUP.
void serve(Config config, const Flags& flags);

// Serves only this inherited socket, and keeps nothing on disk.
void serve_parent(Config config, int connection);

}  // namespace plotd
