#include "plotd/drivers/hpgl/facts.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::hpgl {
namespace {

std::string paper_name(const Settings& settings) {
    return settings.paper ? settings.paper->name : "any";
}

bool lies_within(const Paper& paper, const Paper& area) {
    return paper.least.x >= area.least.x && paper.least.y >= area.least.y &&
           paper.limits.x <= area.limits.x && paper.limits.y <= area.limits.y;
}

// The limits are the plotter's own. Where they lie on the sheet is taken from the nearest paper.
Paper paper_within(const Settings& settings, const std::vector<std::int64_t>& clip) {
    const MachinePoint limits{clip[2] - clip[0], clip[3] - clip[1]};
    if (limits.x <= 0 || limits.y <= 0) {
        throw Error("the plotter reports no area to draw in. Is there paper in it?");
    }
    const double unit = settings.profile.unit;
    const Size area{static_cast<double>(limits.x) * unit, static_cast<double>(limits.y) * unit};
    Paper paper{to_string(area), area};
    std::int64_t least_miss = 600;
    for (const Paper& candidate : settings.profile.papers) {
        const std::int64_t miss =
            std::abs(candidate.extent().x - limits.x) + std::abs(candidate.extent().y - limits.y);
        if (miss < least_miss) {
            least_miss = miss;
            paper = candidate;
        }
    }
    paper.least = {clip[0], clip[1]};
    paper.limits = {clip[2], clip[3]};
    if (const std::optional<Paper>& given = settings.paper;
        given && std::ranges::count(settings.profile.papers, given->name, &Paper::name) == 0) {
        // A medium of its own, such as a card, lies against the minima.
        const auto units = [&](double mm) { return static_cast<std::int64_t>(mm / unit); };
        paper = {given->name,
                 given->size,
                 {clip[0] + std::min(limits.x, units(given->size.width)),
                  clip[1] + std::min(limits.y, units(given->size.height))},
                 {},
                 {},
                 paper.least};
    } else if (given && given->name != paper.name && lies_within(*given, paper)) {
        // A flatbed reports its whole bed, whatever sheet lies on it.
        paper = *given;
    }
    paper.select = settings.paper ? settings.paper->select : std::nullopt;
    return paper;
}

}  // namespace

Options model_facts(const std::string& identity, long buffer) {
    if (buffer < 30) {
        throw Error(fmt::format("the plotter reports a buffer of only {} bytes.", buffer));
    }
    constexpr std::size_t longest_identity = 64;
    return {{"identity", identity.substr(0, longest_identity)}, {"buffer", std::to_string(buffer)}};
}

void add_hard_clip(Options& facts, const Settings& configured, std::span<const long> clip) {
    facts["hard-clip"] = fmt::format("{},{},{},{}", clip[0], clip[1], clip[2], clip[3]);
    facts["paper"] = paper_name(configured);
}

Settings with_model(Settings configured, const Options& facts) {
    Settings settings = std::move(configured);
    if (!facts.contains("identity") || !settings.has_replies) {
        return settings;
    }
    const std::string& identity = facts.at("identity");
    const std::optional<Profile> known = identify(identity, settings.own_profiles);
    if (known && settings.profile.name == "generic") {
        settings.profile = *known;
        for (const Paper& paper : known->papers) {
            if (settings.paper && settings.paper->size == paper.size) {
                settings.paper = paper;
            }
        }
    } else if (known && !identity.starts_with(settings.profile.identity)) {
        throw Error(fmt::format("this is a {}, but the device says model={}.", known->description,
                                settings.profile.name));
    }
    settings.profile.buffer = parse_whole_number(facts.at("buffer"));
    return settings;
}

// Limits that were read under another `paper` option no longer count.
Settings with_facts(const Settings& configured, const Options& facts) {
    Settings settings = with_model(configured, facts);
    if (facts.contains("hard-clip") && facts.at("paper") == paper_name(configured) &&
        settings.has_replies) {
        settings.hard_clip = facts.at("hard-clip");
        std::vector<std::int64_t> clip;
        for (const std::string_view number : split(settings.hard_clip, ',')) {
            clip.push_back(std::llround(parse_number(number)));
        }
        clip.resize(4);
        settings.paper = paper_within(settings, clip);
    }
    return settings;
}

}  // namespace plotd::hpgl
