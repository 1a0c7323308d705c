// What Grbl says about its bed and its motion, kept so that it is still known when the machine is
// off.
#pragma once

#include "plotd/drivers/gcode/grbl_range.hpp"

namespace plotd::gcode {

struct GrblFacts {
    GrblSettings reported;
    Vector3 work_offset;  // mm
    std::optional<HomingEnd> homing_end;

    // Nothing if the machine has never been connected.
    static std::optional<GrblFacts> from_options(const Options& stored);
    Options to_options() const;

    // False if homing may end elsewhere with the other settings.
    bool homes_like(const GrblSettings& other) const;
};

bool has_sprung_lift(const Settings& configured, const GrblSettings& reported);

// Throws Error if the facts leave no room to draw in.
Settings with_grbl_facts(const Settings& configured, const GrblFacts& facts);

}  // namespace plotd::gcode
