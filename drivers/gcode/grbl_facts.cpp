#include "plotd/drivers/gcode/grbl_facts.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::gcode {
namespace {

// The motors' idle time, junction deviation, limits, homing, the top S, steps a mm, top rates,
// accelerations, and travel.
constexpr std::array kept_settings{1,   11,  20,  21,  22,  23,  27,  30,  100, 101,
                                   102, 110, 111, 112, 120, 121, 122, 130, 131, 132};

// Homing and its direction, the pull-off, and travel.
constexpr std::array homing_settings{22, 23, 27, 130, 131, 132};

struct FittedAxis {
    double length;        // of the bed
    double origin_count;  // where the bed's origin is, in work coordinates
};

struct HomedAxis {
    AxisRange range;
    double clearance;
    double work_offset;

    // `below` is the share of the bed that lies below the origin.
    FittedAxis fit(double wanted, double below) const {
        const auto [low, high] = range;
        if (work_offset == 0) {
            return {std::min(wanted, high - low), std::lerp(low, high, below)};
        }
        const double zero = std::clamp(work_offset, low, std::max(low, high));
        wanted = below > 0 ? std::min(wanted, (zero - low) / below) : wanted;
        wanted = below < 1 ? std::min(wanted, (high - zero) / (1 - below)) : wanted;
        return {std::abs(zero - work_offset) > clearance ? 0 : wanted, zero - work_offset};
    }
};

void fit_bed(Settings& settings, const GrblFacts& facts) {
    const GrblRange range(settings, facts.reported, facts.homing_end);
    const Size given = settings.bed.value_or(Size{no_travel_limit, no_travel_limit});
    const Vector3 travel = facts.reported.axes(130, {given.width, given.height, 0});
    FittedAxis x{std::min(given.width, travel.x), 0};
    FittedAxis y{std::min(given.height, travel.y), 0};
    if (range.is_fixed()) {
        const auto below = [](double origin, double sign) {
            return sign > 0 ? origin : 1 - origin;
        };
        // A work zero cannot be compared with a range that is only a guess.
        const Vector3 offset = range.is_known() ? facts.work_offset : Vector3{};
        x = HomedAxis{range.of_bed(0), range.clearance(), offset.x}.fit(
            given.width, below(settings.origin.x, settings.axes.x));
        y = HomedAxis{range.of_bed(1), range.clearance(), offset.y}.fit(
            given.height, below(settings.origin.y, settings.axes.y));
        settings.anchors["travel"] = to_string(Size{travel.x, travel.y});
    } else if (settings.bed && !facts.reported.is_on(20)) {
        // Grbl itself makes no use of its travel then, so owners leave it at the default.
        x.length = given.width;
        y.length = given.height;
    }
    if (std::max(x.length, y.length) >= no_travel_limit / 2) {
        throw Error("it does not tell how large its bed is. Give the device a `size`.");
    }
    if (x.length <= 0 || y.length <= 0) {
        throw Error("its work zero leaves no room to draw in. Check G54 and the `origin` option.");
    }
    settings.bed = Size{x.length, y.length};
    settings.homed_origin = micrometres_of({x.origin_count, y.origin_count, 0});
    if (range.is_known() || !range.is_fixed()) {
        settings.anchors["zero, in machine coordinates,"] =
            fmt::format("{},{}", decimal(facts.work_offset.x + x.origin_count),
                        decimal(facts.work_offset.y + y.origin_count));
    }
}

}  // namespace

std::optional<GrblFacts> GrblFacts::from_options(const Options& stored) {
    if (!stored.contains("work-offset")) {
        return std::nullopt;
    }
    GrblFacts facts;
    facts.work_offset = parse_vector(stored.at("work-offset"));
    for (const auto& [key, value] : stored) {
        facts.reported.read(fmt::format("{}={}", key, value));
    }
    if (stored.contains("planner")) {
        facts.reported.planner_blocks = parse_whole_number(stored.at("planner"));
    }
    facts.reported.is_grblhal = stored.contains("grblhal");
    facts.reported.is_drawcore = stored.contains("drawcore");
    if (stored.contains("homing-end")) {
        facts.homing_end = {parse_vector(stored.at("homing-end")), stored.contains("homes-z")};
    }
    return facts;
}

Options GrblFacts::to_options() const {
    Options stored{{"work-offset", to_string(work_offset)}};
    for (const int number : kept_settings) {
        if (reported.values.contains(number)) {
            stored[fmt::format("${}", number)] = fmt::format("{}", reported.values.at(number));
        }
    }
    if (reported.planner_blocks) {
        stored["planner"] = std::to_string(*reported.planner_blocks);
    }
    if (reported.is_grblhal) {
        stored["grblhal"] = "on";
    }
    if (reported.is_drawcore) {
        stored["drawcore"] = "on";
    }
    if (homing_end) {
        stored["homing-end"] = to_string(homing_end->position);
    }
    if (homing_end && homing_end->includes_z) {
        stored["homes-z"] = "on";
    }
    return stored;
}

bool GrblFacts::homes_like(const GrblSettings& other) const {
    return std::ranges::all_of(homing_settings, [&](int number) {
        return reported.positive(number, 0) == other.positive(number, 0);
    });
}

bool has_sprung_lift(const Settings& configured, const GrblSettings& reported) {
    return reported.is_drawcore && configured.lift == PenLift::z && configured.down > configured.up;
}

Settings with_grbl_facts(const Settings& configured, const GrblFacts& facts) {
    Settings settings = configured;
    const GrblSettings& reported = facts.reported;
    settings.top_rate = reported.axes(110, settings.top_rate);
    settings.acceleration = reported.axes(120, settings.acceleration);
    settings.junction_deviation = reported.positive(11, settings.junction_deviation);
    settings.planner_blocks = reported.planner_blocks.value_or(settings.planner_blocks);
    if (settings.servo_scale) {
        const double factor = reported.positive(30, *settings.servo_scale) / *settings.servo_scale;
        settings.up *= factor;
        settings.down *= factor;
        settings.servo_factor = factor;
    }
    const GrblRange range(configured, reported, facts.homing_end);
    settings.frees_motors = reported.frees_motors() && configured.holds_motors != true;
    settings.has_sprung_lift = has_sprung_lift(configured, reported);
    settings.reports_switches = range.has_switches();
    const std::optional<AxisRange> z = range.of_z();
    if (z && settings.lift == PenLift::z) {
        settings.z_range = {z->low - facts.work_offset.z, z->high - facts.work_offset.z};
    }
    const Vector3 steps = reported.axes(100, {});
    settings.anchors["count of steps to a millimetre"] = fmt::format("{},{}", steps.x, steps.y);
    fit_bed(settings, facts);
    return settings;
}

}  // namespace plotd::gcode
