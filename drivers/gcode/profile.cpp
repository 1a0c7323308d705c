#include "plotd/drivers/gcode/profile.hpp"

#include "plotd/drivers/gcode/options.hpp"
#include "plotd/drivers/kit/profiles/profile_file.hpp"

namespace plotd::gcode {
namespace {

constexpr auto built_in_profiles = std::to_array<BuiltInProfile>({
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
    const std::filesystem::path folder = user_folder.empty() ? user_folder : user_folder / "gcode";
    return read_profile(find_profile(model, folder, built_in_profiles).document);
}

}  // namespace plotd::gcode
