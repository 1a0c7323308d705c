// Where each axis of a Grbl with homing switches may go, in machine coordinates.
#pragma once

#include "plotd/drivers/gcode/grbl_replies.hpp"
#include "plotd/drivers/gcode/settings.hpp"

namespace plotd::gcode {

// Where a homing cycle was seen to end. Builds of one firmware differ in this, and do not all say
// so.
struct HomingEnd {
    Vector3 position;  // mm
    bool includes_z = false;
};

class GrblRange {
public:
    // The settings and the report must outlive this.
    GrblRange(const Settings& settings, const GrblSettings& reported, std::optional<HomingEnd> end)
        : settings_(settings), reported_(reported), end_(end) {}

    bool has_switches() const { return settings_.endstops.value_or(reported_.has_bit(22, 0)); }

    // False where machine coordinates only count from where the carriage stood at power-up.
    bool is_fixed() const { return has_switches() || is_given(); }

    // Until this is true, of_bed() gives the right lengths, but only a guess at where they lie.
    bool is_known() const { return end_ || is_given(); }

    // For X (0) or Y (1). Throws Error if the machine does not say where its switches are.
    AxisRange of_bed(std::size_t axis) const;

    // True if a homed machine cannot be here. It can be outside a range that the owner has given.
    bool rules_out(std::size_t axis, double position) const;

    // Nothing if Z has no known bounds.
    std::optional<AxisRange> of_z() const;

    // What an unmodified Grbl allows once it has homed Z.
    AxisRange usual_z() const { return {-travel(2), 0}; }

    // How far a work zero may lie outside of_bed(), and still be at the switch.
    double clearance() const;

    // Judges a homing cycle by the machine positions before and after it.
    HomingEnd end_of_homing(Vector3 before, Vector3 after, bool was_pen_lifted) const;

private:
    bool is_given() const { return settings_.ranges[0] && settings_.ranges[1]; }
    bool is_switch_low(std::size_t axis) const { return reported_.has_bit(23, axis); }
    double travel(std::size_t axis) const;
    double pull_off() const { return reported_.positive(27, 0); }
    double rounding(std::size_t axis) const;
    double usual_end(std::size_t axis) const;
    bool is_usual_end(std::size_t axis, double position) const;
    AxisRange from_end(std::size_t axis, double position, double usual_clearance) const;

    const Settings& settings_;
    const GrblSettings& reported_;
    std::optional<HomingEnd> end_;
};

}  // namespace plotd::gcode
