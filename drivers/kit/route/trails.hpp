// Walks every edge of a graph once, in the fewest trails there can be.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "plotd/protocol/budget.hpp"

namespace plotd {

// Edge i has the ends 2i and 2i + 1.
using EdgeEnd = std::uint32_t;

// Scores arriving at a node by one end and leaving it by another. Straighter is higher.
using Straightness = std::function<double(EdgeEnd arrival, EdgeEnd departure)>;

// `node_of` gives each end's node, counting from 0. `visit` gets each trail as the ends by which
// its edges are entered.
void walk_trails(std::span<const std::uint32_t> node_of, std::size_t nodes,
                 const Straightness& straightness, const Budget& budget,
                 const std::function<void(std::span<const EdgeEnd>)>& visit);

}  // namespace plotd
