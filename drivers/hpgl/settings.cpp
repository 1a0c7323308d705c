#include "plotd/drivers/hpgl/settings.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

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

void read_link(DeviceSetup& setup, Settings& settings) {
    settings.link = LinkSettings::read(setup.target, setup.options, setup.was_machine);
    if (!settings.link) {
        return;
    }
    if (settings.profile.name == "generic") {
        settings.own_profiles = load_profiles_in(setup.profile_folder);
    }
    TableReader& options = setup.options;
    const bool is_printer_port = settings.link->is_printer_port();
    settings.has_replies =
        options.find<bool>("replies").value_or(settings.profile.answers && !is_printer_port);
    if (settings.has_replies && is_printer_port) {
        throw OptionError("replies", "a printer port is only written to");
    }
    const std::string flow =
        options.find<std::string>("flow").value_or(settings.has_replies ? "poll" : "xonxoff");
    settings.polls = flow == "poll";
    if (settings.polls && !settings.has_replies) {
        throw OptionError("flow", "polling needs a plotter that replies");
    }
    settings.link->handshake = flow == "xonxoff"    ? Handshake::xon_xoff
                               : flow == "hardware" ? Handshake::hardware
                                                    : Handshake::none;
}

}  // namespace

Settings Settings::read(DeviceSetup& setup) {
    TableReader& options = setup.options;
    const auto load = [&](std::string_view name) {
        return load_profile(name, setup.profile_folder);
    };
    Settings settings{options.parse("model", load).value()};
    settings.paper = options.parse(
        "paper", [&](std::string_view name) { return find_paper(settings.profile, name); });
    if (const std::optional<Size> size = options.find<Size>("size")) {
        if (settings.paper || !settings.profile.papers.empty()) {
            throw OptionError("size", "give the paper by `paper` alone");
        }
        settings.paper = without_margins(settings.profile, *size);
    }
    settings.speed = options.find<double>("speed");
    settings.force = options.find<double>("force");
    settings.may_turn = options.get<bool>("turn");
    settings.desk = Desk::read(options);
    settings.desk.is_cutter = settings.profile.name == "cutter";
    read_link(setup, settings);
    return settings;
}

Paper Settings::paper_for(Size page) const {
    if (paper) {
        return *paper;
    }
    if (profile.papers.empty()) {
        return without_margins(profile, {page.width + desk.paper.x, page.height + desk.paper.y});
    }
    for (const Paper& candidate : profile.papers) {
        if (holds(candidate.size, page) && holds(page, candidate.size)) {
            return candidate;
        }
    }
    // Letter is a little smaller than A4, but for a page that is neither size, the plotter more
    // likely holds A4.
    for (const bool takes_american : {false, true}) {
        for (const Paper& candidate : profile.papers) {
            const bool is_american = candidate.name == "letter" || candidate.name == "tabloid";
            if (holds(candidate.size, page) && (takes_american || !is_american)) {
                return candidate;
            }
        }
    }
    return profile.papers.back();
}

MotionModel Settings::motion(Size page) const {
    constexpr double usual_top_speed = 300;
    const double top = profile.top_speed.value_or(std::max(usual_top_speed, speed.value_or(0)));
    MotionModel model{.drawing = {top, profile.acceleration},
                      .travel = {top, profile.acceleration},
                      .top_speed = profile.top_speed.value_or(MotionModel::unlimited),
                      .governed_acceleration = profile.governed_acceleration,
                      .pen_delay = profile.pen_delay,
                      .pen_change = profile.pen_change,
                      .home = Sheet(*this, page).to_page({0, 0})};
    model.drawing = model.pace_of({.speed = speed});
    if (link) {
        constexpr std::size_t move_bytes = 11;
        model.line_time = link->seconds_to_send(move_bytes);
        model.buffered_moves = profile.buffer / move_bytes;
    }
    return model;
}

Sheet::Sheet(const Settings& settings, Size page)
    : paper_(settings.paper_for(page)),
      unit_(settings.profile.unit),
      placement_(page, paper_.size, Placement::Corner::of_sheet,
                 settings.may_turn && (settings.paper || !settings.profile.papers.empty()),
                 settings.desk.paper) {}

Rect Sheet::reach() const {
    Rect reach = Rect::none();
    reach.include(to_page(paper_.least));
    reach.include(to_page(paper_.limits));
    return reach;
}

PagePoint Sheet::to_page(MachinePoint point) const {
    return placement_.to_page(
        {paper_.origin.x + static_cast<double>(point.x - paper_.least.x) * unit_,
         paper_.origin.y + static_cast<double>(point.y - paper_.least.y) * unit_});
}

AxisPoint Sheet::to_axes(PagePoint point) const {
    const BedPoint bed = placement_.to_bed(point);
    return {bed.x - paper_.origin.x + static_cast<double>(paper_.least.x) * unit_,
            bed.y - paper_.origin.y + static_cast<double>(paper_.least.y) * unit_};
}

MachinePoint Sheet::to_units(PagePoint point) const {
    const BedPoint bed = placement_.to_bed(point);
    const auto units = [&](double mm, std::int64_t least, std::int64_t most) {
        return std::clamp(least + nearest_whole(mm / unit_), least, most);
    };
    return {units(bed.x - paper_.origin.x, paper_.least.x, paper_.limits.x),
            units(bed.y - paper_.origin.y, paper_.least.y, paper_.limits.y)};
}

}  // namespace plotd::hpgl
