// DRIVER:TARGET?KEY=VALUE&…, with %XX for any byte that would be misread.
#pragma once

#include <string>
#include <string_view>

#include "plotd/protocol/options.hpp"

namespace plotd {

struct DeviceUri {
    std::string driver;
    std::string target;
    Options options;

    static DeviceUri parse(std::string_view text);
    bool operator==(const DeviceUri&) const = default;
};

std::string to_string(const DeviceUri& uri);

}  // namespace plotd
