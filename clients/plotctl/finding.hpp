// The first half of `plotctl setup`: finds a machine, and agrees on a preset for it.
#pragma once

#include "plotd/client.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd::cli {

// `port` may be empty. Nothing is opened without the user's consent.
DeviceUri find_machine(Client& client, std::string port);

}  // namespace plotd::cli
