// A G-code program as the moves that it makes.
#pragma once

#include <string_view>

#include "plotd/clients/readers/kit/omissions.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd::gcode_reader {

// In millimetres, with y up. One that goes nowhere is a change of the tool alone.
struct ToolMove {
    PagePoint to;
    PagePoint centre;  // of an arc
    double sweep = 0;  // degrees anticlockwise; 0 for a line
    bool is_rapid = false;
    std::optional<double> z;
    std::optional<double> power;  // of the spindle or servo; 0 when it is off
    std::uint32_t pen = 1;
};

// Throws Error, as "NAME:LINE: cause".
std::vector<ToolMove> read_program(std::string_view text, const std::string& name,
                                   Omissions& omissions);

}  // namespace plotd::gcode_reader
