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

}  // namespace plotd::gcode_reader
