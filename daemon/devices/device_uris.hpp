// Completes a device's URI: makes its paths absolute, and applies settings to it.
#pragma once

#include <filesystem>

#include "plotd/protocol/device_uri.hpp"

namespace plotd {

// Paths may start with ~/, which no shell has expanded inside a file or a URI.
std::filesystem::path resolve_path(const std::string& path, const std::filesystem::path& base);

// With its target and its profile as absolute paths.
DeviceUri resolved_uri(DeviceUri uri, const std::filesystem::path& base);

// Lays these settings over the URI's options. An empty value takes the option out.
DeviceUri with_settings(DeviceUri uri, const Options& settings);

// Whether the `model` among these options is a file.
bool names_a_path(const Options& options);

}  // namespace plotd
