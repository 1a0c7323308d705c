// Finds the TOML file that describes a model of machine.
#pragma once

#include <filesystem>
#include <span>

#include "plotd/protocol/base/toml_file.hpp"

namespace plotd {

struct BuiltInProfile {
    std::string_view name;
    std::string_view text;
};

struct ProfileFile {
    std::string name;
    toml::table document;
};

// `model` is a .toml file, or a name. The user's file of that name comes before a built-in one.
ProfileFile find_profile(std::string_view model, const std::filesystem::path& user_folder,
                         std::span<const BuiltInProfile> built_in);

}  // namespace plotd
