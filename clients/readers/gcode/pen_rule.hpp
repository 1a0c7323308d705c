// Says when a G-code file's pen is down.
#pragma once

#include "plotd/clients/readers/gcode/program.hpp"

namespace plotd::gcode_reader {

// The pen is down while the signal lies from `low` to `high`.
struct PenRule {
    static constexpr float unbounded = std::numeric_limits<float>::infinity();
    static constexpr float least_on = std::numeric_limits<float>::min();

    Signal signal = Signal::feed;
    float low = least_on;
    float high = unbounded;

    // As in "z<=0", "spindle" or "M280 P0 S25". Throws Error.
    static PenRule parse(std::string_view text);
    std::string to_text() const;

    // The `low` of a rule that holds up to this level. A spindle that is off is not at a low speed.
    static float floor_for(Signal signal, float high) {
        return signal == Signal::spindle && high > 0 ? least_on : -unbounded;
    }

    bool holds(float level) const { return level >= low && level <= high; }
    bool is_down(const ToolMove& move) const { return holds(move.levels[signal]); }

    // Whether a pen that is lowered and lifted in one place leaves a dot.
    bool makes_dots() const { return signal < Signal::extrusion; }

    // G0 draws only where nothing else does.
    bool draws_rapids(const Program& program) const;
};

struct Verdict {
    PenRule rule;
    std::optional<PenRule> rival;  // that is nearly as likely, and draws something else
};

// evidence.cpp
Verdict weigh_pen_rules(const Program& program, const Budget& budget);

// rotary.cpp
// False if the A, B or C axis goes to many positions, or turns together with the only other axis.
bool axis_may_lift_pen(const Program& program);

// True if the work turns while it is drawn on, or between strokes. No flat sheet shows that.
bool rotates_workpiece(const Program& program, const PenRule& rule);

}  // namespace plotd::gcode_reader
