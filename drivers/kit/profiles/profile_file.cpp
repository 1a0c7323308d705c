#include "plotd/drivers/kit/profiles/profile_file.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/spelling.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

ProfileFile find_profile(std::string_view model, const std::filesystem::path& user_folder,
                         std::span<const BuiltInProfile> built_in) {
    if (model.ends_with(".toml")) {
        const std::filesystem::path file(model);
        return {file.stem(), parse_toml_file(file)};
    }
    const std::string name = lowercase(model);
    const std::filesystem::path users = user_folder / (name + ".toml");
    std::error_code ignored;
    if (!user_folder.empty() && exists(users, ignored)) {
        return {name, parse_toml_file(users)};
    }
    std::vector<std::string_view> names;
    for (const BuiltInProfile& profile : built_in) {
        if (profile.name == name) {
            return {name, parse_toml(profile.text, name + ".toml")};
        }
        names.push_back(profile.name);
    }
    throw Error(fmt::format("unknown model {}{}; choose one of {}, or describe it in {}",
                            quote(model), suggestion(model, names), join(names),
                            printable(users.string())));
}

}  // namespace plotd
