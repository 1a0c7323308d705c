#include "plotd/drivers/gcode/grbl_range.hpp"

namespace plotd::gcode {
namespace {

constexpr double clear_of_switch = 1;  // mm

}  // namespace

double GrblRange::travel(std::size_t axis) const {
    const Size size = settings_.bed.value_or(Size{no_travel_limit, no_travel_limit});
    const std::array given{size.width, size.height, no_travel_limit};
    return reported_.positive(130 + static_cast<int>(axis), given.at(axis));
}

// A reported position is a whole number of steps, and may have been printed in inches.
double GrblRange::rounding(std::size_t axis) const {
    return 0.5 / reported_.positive(100 + static_cast<int>(axis), 40) + 0.005;
}

// An unmodified Grbl counts from -travel to 0, and ends its homing one pull-off from the switch.
double GrblRange::usual_end(std::size_t axis) const {
    return is_switch_low(axis) ? pull_off() - travel(axis) : -pull_off();
}

bool GrblRange::is_usual_end(std::size_t axis, double position) const {
    return pull_off() > 0 && std::abs(position - usual_end(axis)) <= rounding(axis);
}

double GrblRange::clearance() const {
    return std::max(clear_of_switch, pull_off());
}

AxisRange GrblRange::from_end(std::size_t axis, double position, double usual_clearance) const {
    // With hard limits on, grblHAL's soft limits keep the pull-off free at both ends.
    const bool spares_both_ends =
        reported_.is_grblhal && reported_.is_on(20) && reported_.has_bit(21, 0);
    const double inwards = is_switch_low(axis) ? 1 : -1;
    const bool is_usual = is_usual_end(axis, position);
    const double start = is_usual ? usual_end(axis) : position;
    const double at_switch = start - inwards * pull_off();

    // Other builds may have a soft limit exactly where their homing ends.
    const double near =
        is_usual && !spares_both_ends ? at_switch + inwards * usual_clearance : start;
    double far = at_switch + inwards * (travel(axis) - (spares_both_ends ? pull_off() : 0));
    if (std::abs(far) <= rounding(axis)) {
        far = 0;
    }
    return is_switch_low(axis) ? AxisRange{near, far} : AxisRange{far, near};
}

AxisRange GrblRange::of_bed(std::size_t axis) const {
    if (const std::optional<AxisRange> given = settings_.ranges.at(axis)) {
        return *given;
    }
    // An iDraw's homing ends at 0,0 in the top left corner of its paper, with all the travel ahead.
    if (reported_.is_drawcore && (!end_ || (end_->position.x == 0 && end_->position.y == 0))) {
        return axis == 0 ? AxisRange{0, travel(0)} : AxisRange{-travel(1), 0};
    }
    if (!reported_.values.contains(23)) {
        throw Error(
            "it does not tell which way it homes. Give the device `x-range` and `y-range`, or "
            "`endstops=off`.");
    }
    if (!end_) {
        return from_end(axis, usual_end(axis), clear_of_switch);
    }
    return from_end(axis, axis == 0 ? end_->position.x : end_->position.y, clear_of_switch);
}

bool GrblRange::rules_out(std::size_t axis, double position) const {
    const AxisRange allowed = of_bed(axis);
    return !settings_.ranges.at(axis) &&
           (position < allowed.low - clearance() || position > allowed.high + clearance());
}

std::optional<AxisRange> GrblRange::of_z() const {
    if (settings_.ranges[2] || !end_ || !has_switches() || reported_.is_drawcore) {
        return settings_.ranges[2];
    }
    if (end_->includes_z) {
        return from_end(2, end_->position.z, 0);
    }
    // Soft limits also hold for an axis that has no switch.
    return reported_.is_on(20) && is_usual_end(0, end_->position.x) ? std::optional(usual_z())
                                                                    : std::nullopt;
}

// Many plotters home only X and Y. Where that cannot be told, Z is taken to have a switch.
HomingEnd GrblRange::end_of_homing(Vector3 before, Vector3 after, bool was_pen_lifted) const {
    if (std::abs(after.z - before.z) > rounding(2)) {
        return {after, true};
    }
    if (reported_.is_grblhal && reported_.values.contains(44)) {
        // These settings list the axes of each pass of its homing cycle.
        constexpr std::array passes{44, 45, 46, 47, 48, 49};
        return {after,
                std::ranges::any_of(passes, [&](int pass) { return reported_.has_bit(pass, 2); })};
    }
    if (is_usual_end(0, after.x)) {
        return {after, is_usual_end(2, after.z)};
    }
    if (end_ && std::abs(after.z - end_->position.z) <= rounding(2)) {
        return {after, end_->includes_z};
    }
    return {after, !was_pen_lifted};
}

}  // namespace plotd::gcode
