// Joins loose lines and arcs into the outlines that they make up.
#pragma once

#include "plotd/clients/readers/dxf/curves.hpp"

namespace plotd::dxf {

// Each piece is one stroke. Ends that round to the same micrometre meet, and pieces are turned
// round as needed.
std::vector<std::vector<svg::Node>> chained(std::span<const svg::Path> pieces);

}  // namespace plotd::dxf
