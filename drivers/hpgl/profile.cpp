#include "plotd/drivers/hpgl/profile.hpp"

#include "plotd/drivers/kit/profiles/profile_file.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::hpgl {
namespace {

constexpr auto built_in_profiles = std::to_array<BuiltInProfile>({
#include "hpgl_profiles.inc"
});

Paper read_paper(TomlReader& papers, const std::string& name) {
    const Size size = papers.at(name, [&] { return parse_size(name); });
    TomlReader table = *papers.table(name);
    const auto in_steps = [&](const char* key, std::array<double, 2> pair) {
        constexpr double largest = 1 << 30;
        if (!(std::abs(pair[0]) <= largest && std::abs(pair[1]) <= largest)) {
            table.fail(key, "is beyond the range of HP-GL");
        }
        return MachinePoint{static_cast<std::int64_t>(pair[0]), static_cast<std::int64_t>(pair[1])};
    };
    const MachinePoint limits = in_steps("limits", table.required("limits", table.pair("limits")));
    const MachinePoint least =
        in_steps("minima", table.pair("minima").value_or(std::array{0.0, 0.0}));
    const Size extent{static_cast<double>(limits.x - least.x),
                      static_cast<double>(limits.y - least.y)};
    if (extent.width < 1 || extent.height < 1) {
        table.fail("limits", "must be above the minima, which are 0 unless given");
    }
    const auto [left, bottom] = table.pair("origin").value_or(std::array{0.0, 0.0});
    Paper paper{name,
                Placement::lies_across(size, extent) ? size.turned() : size,
                limits,
                {left, bottom},
                table.whole("select", 0, 127),
                least};
    table.refuse_unknown();
    return paper;
}

Profile read_profile(const toml::table& document, const std::string& name) {
    TomlReader table(document);
    Profile profile{name};
    profile.description = table.text("description").value_or(name);
    profile.identity = table.text("identity").value_or("");
    profile.unit = table.number("unit", 0.001, 1).value_or(profile.unit);
    profile.pens = static_cast<std::uint32_t>(table.whole("pens", 1, 255).value_or(profile.pens));
    profile.top_speed = table.number("top-speed", 4, 10'000);
    profile.buffer = table.whole("buffer", 60, 1'000'000).value_or(profile.buffer);
    profile.acceleration = table.number("acceleration", 1, 1e6).value_or(profile.acceleration);
    profile.governed_acceleration = table.number("governed-acceleration", 1, 1e6);
    profile.pen_delay = table.number("pen-delay", 0, 60).value_or(profile.pen_delay);
    profile.pen_change = table.number("pen-change", 0, 600).value_or(profile.pen_change);
    profile.feeds_paper = table.flag("feeds-paper").value_or(profile.feeds_paper);
    profile.answers = table.flag("answers").value_or(profile.answers);
    profile.knows_oh = table.flag("knows-oh").value_or(profile.knows_oh);
    if (std::optional<TomlReader> papers = table.table("paper")) {
        for (const std::string& paper : papers->keys()) {
            profile.papers.push_back(read_paper(*papers, paper));
        }
    }
    table.refuse_unknown();
    std::ranges::sort(profile.papers, {},
                      [](const Paper& paper) { return paper.size.width * paper.size.height; });
    return profile;
}

}  // namespace

Profile load_profile(std::string_view model, const std::filesystem::path& user_folder) {
    const ProfileFile file = find_profile(model, user_folder, built_in_profiles);
    return read_profile(file.document, file.name);
}

std::vector<Profile> load_profiles_in(const std::filesystem::path& user_folder) {
    std::vector<Profile> profiles;
    std::error_code absent;
    for (const auto& file : std::filesystem::directory_iterator(user_folder, absent)) {
        if (file.path().extension() == ".toml") {
            profiles.push_back(load_profile(file.path().string(), {}));
        }
    }
    std::ranges::sort(profiles, {}, &Profile::name);
    return profiles;
}

std::optional<Profile> identify(std::string_view identity, std::vector<Profile> own) {
    for (const BuiltInProfile& built_in : built_in_profiles) {
        own.push_back(load_profile(built_in.name, {}));
    }
    const auto found = std::ranges::find_if(own, [&](const Profile& profile) {
        return !profile.identity.empty() && identity.starts_with(profile.identity);
    });
    return found == own.end() ? std::nullopt : std::optional(*found);
}

}  // namespace plotd::hpgl
