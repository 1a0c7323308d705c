// A HATCH entity's loops, and the lines of its pattern.
#pragma once

#include "plotd/clients/readers/dxf/curves.hpp"

namespace plotd::dxf {

// Both are in the entity's own plane.
std::vector<Path> hatch_loops(const Record& hatch);

// Within the loops, by the even-odd rule. It takes its work from `budget`, and throws Error once
// that is spent.
Path pattern_lines(const Record& hatch, std::span<const Path> loops, double& budget);

}  // namespace plotd::dxf
