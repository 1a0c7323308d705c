#include "plotd/drivers/hpgl/settings.hpp"

#include <fmt/core.h>

#include "plotd/drivers/decimal.hpp"
#include "plotd/protocol/strings.hpp"
#include "plotd/protocol/units.hpp"

namespace plotd::hpgl {
namespace {

// Pages from files are a little off their paper's size, through their units' rounding.
bool holds(Size paper, Size page) {
    constexpr double slack = 0.5;
    const Size laid = Placement::lies_across(page, paper) ? page.turned() : page;
    return laid.width <= paper.width + slack && laid.height <= paper.height + slack;
}

Paper without_margins(const Profile& profile, Size size) {
    const auto units = [&](double mm) {
        return static_cast<std::int64_t>(std::ceil(mm / profile.unit - 1e-6));
    };
    return {to_string(size), size, {units(size.width), units(size.height)}};
}

Paper find_paper(const Profile& profile, std::string_view name) {
    const Size size = parse_size(name);
    std::vector<std::string> names;
    for (const Paper& paper : profile.papers) {
        if (paper.size == size || paper.size == size.turned()) {
            return paper;
        }
        names.push_back(paper.name);
    }
    if (!names.empty()) {
        throw Error(fmt::format("the {} takes {}", profile.name, join(names)));
    }
    return without_margins(profile, size.is_portrait() ? size.turned() : size);
}

}  // namespace

Settings Settings::read(DeviceSetup& setup) {
    OptionReader& options = setup.options;
    const auto load = [&](std::string_view name) {
        return load_profile(name, setup.profile_folder);
    };
    const std::optional<Profile> model = options.get("model", load);
    Settings settings{model ? *model : load("generic")};
    settings.paper = options.get(
        "paper", [&](std::string_view name) { return find_paper(settings.profile, name); });
    if (const std::optional<Size> size = options.get("size", parse_size)) {
        if (settings.paper || !settings.profile.papers.empty()) {
            throw OptionError("size", "give the paper by `paper` alone");
        }
        settings.paper = without_margins(settings.profile, *size);
    }
    settings.speed = options.get("speed", parse_speed);
    settings.force = options.number("force", 1, 1000);
    settings.may_turn = options.flag("turn").value_or(true);
    return settings;
}

Paper Settings::paper_for(Size page) const {
    if (paper) {
        return *paper;
    }
    if (profile.papers.empty()) {
        return without_margins(profile, page);
    }
    for (const Paper& candidate : profile.papers) {
        if (holds(candidate.size, page) && holds(page, candidate.size)) {
            return candidate;
        }
    }
    const auto smallest = std::ranges::find_if(profile.papers, [&](const Paper& candidate) {
        // Letter is a little smaller than A4, but a page that is neither more likely meets A4.
        return holds(candidate.size, page) && candidate.name != "letter" &&
               candidate.name != "tabloid";
    });
    return smallest != profile.papers.end() ? *smallest : profile.papers.back();
}

Size Settings::default_page() const {
    return paper_for({297, 210}).size;
}

Sheet::Sheet(const Settings& settings, Paper paper, Size page)
    : paper_(std::move(paper)),
      unit_(settings.profile.unit),
      placement_(page, paper_.size, Placement::Corner::top_left, settings.may_turn) {}

Rect Sheet::reach() const {
    const BedPoint origin = paper_.origin;
    return placement_.to_page(origin, {origin.x + static_cast<double>(paper_.limits.x) * unit_,
                                       origin.y + static_cast<double>(paper_.limits.y) * unit_});
}

MachinePoint Sheet::to_units(PagePoint point) const {
    const BedPoint bed = placement_.to_bed(point);
    const auto units = [&](double mm, std::int64_t limit) {
        return std::clamp<std::int64_t>(nearest_whole(mm / unit_), 0, limit);
    };
    return {units(bed.x - paper_.origin.x, paper_.limits.x),
            units(bed.y - paper_.origin.y, paper_.limits.y)};
}

}  // namespace plotd::hpgl
