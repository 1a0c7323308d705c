// The devices that clients have added, and the settings that they have changed.
#pragma once

#include <filesystem>
#include <map>

#include "plotd/protocol/device_uri.hpp"

namespace plotd {

struct StoredDevices {
    std::map<std::string, DeviceUri> added;

    // By the device's name in lower case. They hold only while it has the driver that they name.
    // A target, if there is one, takes the place of the configured port.
    std::map<std::string, DeviceUri> settings;

    std::string default_device;

    // Takes out all that is about this device.
    void forget(const std::string& name);

    // A missing or empty file holds nothing. Throws Error, with the line, for one that cannot be
    // read.
    static StoredDevices read(const std::filesystem::path& path);

    // Returns when it would survive a power cut. An empty path keeps nothing.
    void write(const std::filesystem::path& path) const;
};

}  // namespace plotd
