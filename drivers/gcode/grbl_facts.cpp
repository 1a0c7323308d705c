#include "plotd/drivers/gcode/grbl_facts.hpp"

#include <fmt/core.h>

#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::gcode {
namespace {

// Junction deviation, homing and its direction, steps a mm, top rates, accelerations, and travel.
constexpr std::array kept_settings{11, 22, 23, 100, 101, 110, 111, 112, 120, 121, 122, 130, 131};

constexpr double no_travel_limit = 1e7;

struct FittedAxis {
    double length;        // of the bed
    double origin_count;  // where the bed's origin is, in work coordinates
};

struct HomedAxis {
    double travel;
    bool is_switch_low;
    double work_offset;

    // `below` is the share of the bed that lies below the origin.
    FittedAxis fit(double wanted, double below) const {
        constexpr double clear_of_switch = 1;
        const double low = -travel + (is_switch_low ? clear_of_switch : 0);
        const double high = is_switch_low ? 0 : -clear_of_switch;
        if (work_offset == 0) {
            return {std::min(wanted, high - low), std::lerp(low, high, below)};
        }
        const double zero = std::clamp(work_offset, low, std::max(low, high));
        wanted = below > 0 ? std::min(wanted, (zero - low) / below) : wanted;
        wanted = below < 1 ? std::min(wanted, (high - zero) / (1 - below)) : wanted;
        return {std::abs(zero - work_offset) > clear_of_switch ? 0 : wanted, zero - work_offset};
    }
};

void fit_bed(Settings& settings, const GrblSettings& reported, Vector3 work_offset) {
    const Size given = settings.bed.value_or(Size{no_travel_limit, no_travel_limit});
    const Vector3 travel = reported.axes(130, {given.width, given.height, 0});
    if (std::max(travel.x, travel.y) >= no_travel_limit) {
        throw Error("it does not tell how large its bed is. Give the device a `size`.");
    }
    FittedAxis x{std::min(given.width, travel.x), 0};
    FittedAxis y{std::min(given.height, travel.y), 0};
    if (counts_below_zero(settings, reported)) {
        const auto reversed = static_cast<unsigned>(std::min(reported.positive(23, 0), 255.0));
        const auto below = [](double origin, double sign) {
            return sign > 0 ? origin : 1 - origin;
        };
        x = HomedAxis{travel.x, (reversed & 1) != 0, work_offset.x}.fit(
            given.width, below(settings.origin.x, settings.axes.x));
        y = HomedAxis{travel.y, (reversed & 2) != 0, work_offset.y}.fit(
            given.height, below(settings.origin.y, settings.axes.y));
        settings.anchors["travel"] = to_string(Size{travel.x, travel.y});
    }
    if (x.length <= 0 || y.length <= 0) {
        throw Error("its work zero leaves no room to draw in. Check G54 and the `origin` option.");
    }
    settings.bed = Size{x.length, y.length};
    settings.homed_origin = {nearest_whole(x.origin_count * 1000),
                             nearest_whole(y.origin_count * 1000)};
    settings.anchors["zero, in machine coordinates,"] = fmt::format(
        "{},{}", decimal(work_offset.x + x.origin_count), decimal(work_offset.y + y.origin_count));
}

}  // namespace

Options grbl_facts(const GrblSettings& reported, Vector3 work_offset) {
    Options facts{
        {"work-offset", fmt::format("{},{},{}", work_offset.x, work_offset.y, work_offset.z)}};
    for (const int number : kept_settings) {
        if (reported.values.contains(number)) {
            facts[fmt::format("${}", number)] = fmt::format("{}", reported.values.at(number));
        }
    }
    if (reported.planner_blocks) {
        facts["planner"] = std::to_string(*reported.planner_blocks);
    }
    return facts;
}

Settings with_grbl_facts(Settings configured, const Options& facts) {
    Settings settings = std::move(configured);
    if (!facts.contains("work-offset")) {
        return settings;
    }
    GrblSettings reported;
    for (const auto& [key, value] : facts) {
        reported.read(fmt::format("{}={}", key, value));
    }
    settings.top_rate = reported.axes(110, settings.top_rate);
    settings.acceleration = reported.axes(120, settings.acceleration);
    settings.junction_deviation = reported.positive(11, settings.junction_deviation);
    if (facts.contains("planner")) {
        settings.planner_blocks = parse_whole_number(facts.at("planner"));
    }
    const Vector3 steps = reported.axes(100, {});
    settings.anchors["count of steps to a millimetre"] = fmt::format("{},{}", steps.x, steps.y);
    fit_bed(settings, reported, parse_vector(facts.at("work-offset")));
    return settings;
}

bool counts_below_zero(const Settings& settings, const GrblSettings& reported) {
    return reported.is_on(22) && settings.firmware != Firmware::fluidnc;
}

}  // namespace plotd::gcode
