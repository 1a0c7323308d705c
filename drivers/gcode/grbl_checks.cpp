#include "plotd/drivers/gcode/grbl_checks.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::gcode {
namespace {

// A real laser is "lifted" by M5 or S0, and laser mode suits it.
bool needs_output_while_up(const Settings& settings) {
    if (settings.lift != PenLift::custom) {
        return settings.lift == PenLift::servo;
    }
    const std::vector<std::string> powers = words_of(settings.up_commands, 's');
    if (!powers.empty()) {
        return !powers.back().empty();
    }
    const std::vector<std::string> codes = words_of(settings.up_commands, 'm');
    return std::ranges::count(codes, "3") + std::ranges::count(codes, "4") > 0;
}

}  // namespace

void check_firmware(const Settings& settings, const GrblSettings& reported,
                    std::string_view banner) {
    if (banner.starts_with("Grbl 0.")) {
        // Earlier versions number their settings differently.
        if (!reported.values.contains(100)) {
            throw Error(fmt::format("its firmware, {}, is too old. Install Grbl 0.9g or later.",
                                    quote(banner)));
        }
        if (!reported.has_bit(10, 0) || !reported.has_bit(10, 1)) {
            throw Error("Grbl 0.9 must report its machine and work positions. Set $10=3.");
        }
    }
    if (reported.is_on(32) && needs_output_while_up(settings)) {
        throw Error("laser mode would drop the pen during travel. Set $32=0.");
    }
    if (reported.is_drawcore && settings.lift == PenLift::z && settings.has_default_heights) {
        throw Error(
            "this is an iDraw, whose pen goes down as Z rises. Give the device `model=idraw`, or "
            "`up` and `down`.");
    }
}

bool pen_stays_within(const Settings& settings, AxisRange z_range, double z_offset) {
    constexpr double rounding = 0.0005;
    return settings.lift != PenLift::z ||
           (std::min(settings.up, settings.down) + z_offset >= z_range.low - rounding &&
            std::max(settings.up, settings.down) + z_offset <= z_range.high + rounding);
}

void check_pen_heights(const Settings& settings, AxisRange z_range, double z_offset) {
    if (pen_stays_within(settings, z_range, z_offset)) {
        return;
    }
    throw Error(fmt::format(
        "the pen would move between Z{} and Z{}, but the machine's switch or limits allow only Z{} "
        "to Z{}. Give the device `up` and `down` within that, or a `z-range` if Z can go further.",
        decimal(settings.down), decimal(settings.up), decimal(z_range.low - z_offset),
        decimal(z_range.high - z_offset)));
}

void check_servo_swing(const Settings& settings, const GrblSettings& reported) {
    const double top = reported.positive(30, 0);
    if (settings.lift != PenLift::servo || !settings.has_default_heights ||
        std::abs(settings.up - settings.down) >= top / 10) {
        return;
    }
    throw Error(fmt::format(
        "S{} and S{} may barely move the servo, whose full swing is S{} ($30). Give the device "
        "`up` and `down`, or a `model`.",
        decimal(settings.up), decimal(settings.down), decimal(top)));
}

std::optional<std::string> bed_warning(const Settings& configured, const GrblSettings& reported) {
    const bool is_bound = GrblRange(configured, reported, {}).has_switches() || reported.is_on(20);
    const Vector3 travel = reported.axes(130, {no_travel_limit, no_travel_limit, 0});
    const std::string told = to_string(Size{travel.x, travel.y});
    if (configured.ranges[0] && configured.ranges[1]) {
        return std::nullopt;
    }
    if (!configured.bed && !is_bound) {
        return fmt::format(
            "the bed is taken to be {}, as the machine's $130 and $131 say. If it is larger, give "
            "the device a `size`.",
            told);
    }
    if (configured.bed && is_bound &&
        (configured.bed->width > travel.x || configured.bed->height > travel.y)) {
        return fmt::format(
            "size={} is more than the machine's travel of {}. If it can go further, correct its "
            "$130 and $131.",
            to_string(*configured.bed), told);
    }
    return std::nullopt;
}

}  // namespace plotd::gcode
