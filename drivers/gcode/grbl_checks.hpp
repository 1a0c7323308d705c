// Finds where a device's options do not suit the Grbl that has answered.
#pragma once

#include "plotd/drivers/gcode/grbl_facts.hpp"

namespace plotd::gcode {

// Throws Error if the firmware is too old, or would not move the pen as the options say.
void check_firmware(const Settings& settings, const GrblSettings& reported,
                    std::string_view banner);

// True also if the pen is not on Z. The range is in machine coordinates.
bool pen_stays_within(const Settings& settings, AxisRange z_range, double z_offset);

// Throws Error unless pen_stays_within().
void check_pen_heights(const Settings& settings, AxisRange z_range, double z_offset);

// Throws Error if the default heights would hardly move the pen.
void check_servo_swing(const Settings& settings, const GrblSettings& reported);

// Explains what limits the size of the bed, for a page that does not fit on it.
std::optional<std::string> bed_warning(const Settings& configured, const GrblSettings& reported);

}  // namespace plotd::gcode
