// The patterns of hatches, as a file spells them out or names them.
#pragma once

#include "plotd/clients/readers/dxf/curves.hpp"

namespace plotd::dxf {

// Parallel lines.
struct LineFamily {
    double degrees = 0;
    Position base;               // where the first line's dashes start
    Position step;               // to the next line: along the lines, and across them
    std::vector<double> dashes;  // gaps are negative; empty for whole lines
};

// In the hatch's plane. Empty if the file only names a pattern that is not known.
std::vector<LineFamily> pattern_of(const Record& hatch, std::string_view name, bool is_metric);

}  // namespace plotd::dxf
