// Where the G-code written so far sends the machine.
#pragma once

#include <optional>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd::gcode {

// In mm of the firmware's own count. An axis is unset if plotd has not placed it.
struct Destination {
    std::optional<double> x;
    std::optional<double> y;
    std::optional<double> z;

    Vector3 completed_by(Vector3 at) const {
        return {x.value_or(at.x), y.value_or(at.y), z.value_or(at.z)};
    }

    bool is_met_by(Vector3 at, Vector3 tolerance) const {
        const Vector3 miss = completed_by(at) - at;
        return std::abs(miss.x) <= tolerance.x && std::abs(miss.y) <= tolerance.y &&
               std::abs(miss.z) <= tolerance.z;
    }
};

}  // namespace plotd::gcode
