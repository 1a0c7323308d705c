// Works out from a whole G-code file how its pen is lowered.
#pragma once

#include "plotd/clients/readers/gcode/pen_rule.hpp"

namespace plotd::gcode_reader {

struct Verdict {
    PenRule rule;
    std::optional<PenRule> rival;  // that is nearly as likely, and draws something else
};

Verdict weigh_pen_rules(const Program& program, const Budget& budget);

}  // namespace plotd::gcode_reader
