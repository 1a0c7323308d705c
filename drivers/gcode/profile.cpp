#include "plotd/drivers/gcode/profile.hpp"

#include <fmt/core.h>

#include "plotd/drivers/gcode/options.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/toml_file.hpp"

namespace plotd::gcode {
namespace {

struct BuiltIn {
    std::string_view name;
    std::string_view text;
};

constexpr auto built_in_profiles = std::to_array<BuiltIn>({
#include "gcode_profiles.inc"
});

Options read_profile(const toml::table& document) {
    TomlReader table(document);
    Options options;
    for (const std::string& key : table.keys()) {
        if (key == "model" || std::ranges::count(option_table(), key, &OptionSpec::name) == 0) {
            table.fail(key, "is not an option that a G-code profile can set");
        }
        options[key] = table.scalar(key);
    }
    return options;
}

}  // namespace

Options load_profile(std::string_view model, const std::filesystem::path& user_folder) {
    if (model.ends_with(".toml")) {
        return read_profile(parse_toml_file(model));
    }
    const std::string name = lowercase(model);
    const std::filesystem::path users = user_folder / "gcode" / (name + ".toml");
    std::error_code ignored;
    if (!user_folder.empty() && exists(users, ignored)) {
        return read_profile(parse_toml_file(users));
    }
    std::vector<std::string_view> names;
    for (const BuiltIn& profile : built_in_profiles) {
        if (profile.name == name) {
            return read_profile(parse_toml(profile.text, name + ".toml"));
        }
        names.push_back(profile.name);
    }
    throw Error(fmt::format("unknown model {}; choose one of {}, or describe it in {}",
                            quote(model), join(names), printable(users.string())));
}

}  // namespace plotd::gcode
