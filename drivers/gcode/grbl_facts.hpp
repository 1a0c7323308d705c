// What Grbl says about its bed and its motion, kept so that it is still known when the machine is
// off.
#pragma once

#include "plotd/drivers/gcode/grbl_replies.hpp"
#include "plotd/drivers/gcode/settings.hpp"

namespace plotd::gcode {

// The work offset is in millimetres.
Options grbl_facts(const GrblSettings& reported, Vector3 work_offset);

// Unchanged if there are no facts. Throws Error if they leave no room to draw in.
Settings with_grbl_facts(Settings configured, const Options& facts);

// Once homed, Grbl's machine positions run from -travel to 0.
bool counts_below_zero(const Settings& settings, const GrblSettings& reported);

}  // namespace plotd::gcode
