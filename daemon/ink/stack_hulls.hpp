// Bounds the nodes of an index whose shapes lie stacked on each other, like a pile of coins. The
// rim of a lower coin is within the boxes of all the others, but outside their convex hull.
#pragma once

#include <unordered_map>

#include "plotd/daemon/ink/outer_shapes.hpp"
#include "plotd/drivers/kit/spatial/hull.hpp"

namespace plotd {

class StackHulls {
public:
    StackHulls() = default;
    StackHulls(const BoxTree& tree, const ShapeStore& shapes, const OuterShapes::ShapeOf& shape_of,
               const Budget& budget);

    bool is_stack(BoxTree::Node node) const { return find(node) != nullptr; }

    // True only if these parts of the probe lie no deeper than this in the node's shapes.
    bool rules_out(BoxTree::Node node, const Probe& probe, double depth,
                   const Intervals& parts) const;

private:
    const Hull* find(BoxTree::Node node) const;

    std::vector<std::unordered_map<std::size_t, Hull>> levels_;  // by a node's index
};

}  // namespace plotd
