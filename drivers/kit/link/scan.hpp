// Finds the serial ports that may have a plotter on them, without opening any.
#pragma once

#include <filesystem>
#include <vector>

#include "plotd/protocol/reply.hpp"

namespace plotd {

// Each with a URI to start from. `root` holds sys/ and dev/.
std::vector<DeviceReport> scan_usb_ports(const std::filesystem::path& root = "/");

}  // namespace plotd
