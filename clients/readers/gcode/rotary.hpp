// Tells an A, B or C axis that turns the work from one that lifts a pen or steers a knife.
#pragma once

#include "plotd/clients/readers/gcode/pen_rule.hpp"

namespace plotd::gcode_reader {

// False if the axis goes to many positions, or turns together with the only other axis.
bool axis_may_lift_pen(const Program& program);

// True if the work turns while it is drawn on, or between strokes. No flat sheet shows that.
bool rotates_workpiece(const Program& program, const PenRule& rule);

}  // namespace plotd::gcode_reader
