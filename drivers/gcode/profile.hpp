// The options that suit a kind of G-code machine, kept as data.
#pragma once

#include <filesystem>

#include "plotd/protocol/options.hpp"

namespace plotd::gcode {

// `model` is a .toml file, or the name of a profile. The user's own are in the folder `gcode`
// within `user_folder`, and come before the built-in ones.
Options load_profile(std::string_view model, const std::filesystem::path& user_folder);

}  // namespace plotd::gcode
