// What a toolpath's pens become on one machine.
#pragma once

#include <string>
#include <vector>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

struct PenSettings {
    bool is_axidraw = false;
    std::vector<std::string> overrides;  // see Part::overrides

    // Without the values that live settings have taken the place of.
    Pen applied_to(const Pen& given) const;
};

}  // namespace plotd
