// Finds the serial and printer ports that may have a plotter on them, without opening any.
#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "plotd/protocol/reply.hpp"

namespace plotd {

// Each port comes with a suggested URI. `root` is the folder that holds sys/ and dev/.
std::vector<DeviceReport> scan_usb_ports(const std::filesystem::path& root = "/");

using ScanPorts = std::function<std::vector<DeviceReport>()>;

}  // namespace plotd
