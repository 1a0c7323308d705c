// The table of drivers, and the URIs that choose among them.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "plotd/drivers/driver.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd {

std::span<const Driver* const> drivers();

// Throws Error if there is none of that name.
const Driver& find_driver(std::string_view name);

// Throws Error for an unknown driver or a bad target, and OptionError for a bad option.
AnyDevice make_device(const DeviceUri& uri, const std::filesystem::path& profile_folder = {},
                      bool was_machine = false);

// The options that such a device uses. The source of each is "given", "preset" or "default".
std::vector<Setting> settings_of(const DeviceUri& uri, const std::filesystem::path& profile_folder,
                                 bool was_machine);

}  // namespace plotd
