// The table of drivers, and the URIs that choose among them.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "plotd/drivers/driver.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd {

// Throws Error for an unknown driver or a bad target, and OptionError for a bad option.
std::unique_ptr<Device> make_device(const DeviceUri& uri,
                                    const std::filesystem::path& profile_folder = {});

}  // namespace plotd
