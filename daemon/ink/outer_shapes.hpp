// Finds the nodes of an index whose shapes are nested. A segment that misses the few outer shapes
// of such a node misses all of its shapes, although it may lie within every one of their boxes.
#pragma once

#include "plotd/daemon/ink/shape_store.hpp"
#include "plotd/drivers/kit/spatial/box_tree.hpp"

namespace plotd {

class OuterShapes {
public:
    // Gives the number in the ShapeStore of one of the tree's items.
    using ShapeOf = std::function<std::uint32_t(std::size_t item)>;

    OuterShapes() = default;
    OuterShapes(const BoxTree& tree, const ShapeStore& shapes, const ShapeOf& shape_of,
                const Budget& budget);

    // Items of the node that between them contain all its other items. Empty if that takes many.
    std::span<const std::uint32_t> of(BoxTree::Node node) const {
        const Level& level = levels_[node.level];
        return std::span(level.items)
            .subspan(level.starts[node.index],
                     level.starts[node.index + 1] - level.starts[node.index]);
    }

private:
    struct Level {
        std::vector<std::uint32_t> starts{0};  // of each node's items
        std::vector<std::uint32_t> items;
    };

    std::vector<std::uint32_t> candidates_for(const BoxTree& tree, BoxTree::Node node) const;

    std::vector<Level> levels_;
};

}  // namespace plotd
