#include "plotd/daemon/ink/outer_shapes.hpp"

namespace plotd {
namespace {

constexpr std::size_t most_outer_shapes = 4;

// The candidates that lie in no other candidate. Empty if there are more than `most`.
std::vector<std::uint32_t> outermost(std::span<const std::uint32_t> candidates, std::size_t most,
                                     const ShapeStore& shapes, const OuterShapes::ShapeOf& shape_of,
                                     const Budget& budget) {
    struct Bounded {
        std::uint32_t item;
        Rect bounds;
    };
    std::vector<Bounded> by_size;
    by_size.reserve(candidates.size());
    for (const std::uint32_t item : candidates) {
        by_size.push_back({item, bounds_of(shapes.corners_of(shape_of(item)))});
    }
    std::ranges::sort(by_size, std::greater(), [](const Bounded& shape) {
        return std::pair(shape.bounds.width() + shape.bounds.height(), shape.item);
    });

    // The boxes alone show that most nodes hold no nest, at far less cost than the edges.
    std::vector<Bounded> outer;
    for (const bool tests_edges : {false, true}) {
        outer.clear();
        for (const Bounded& shape : by_size) {
            const auto holds_shape = [&](const Bounded& other) {
                return other.bounds.grown(Region::epsilon).contains(shape.bounds) &&
                       (!tests_edges ||
                        shapes.contains(shape_of(other.item), shape_of(shape.item), budget));
            };
            if (std::ranges::none_of(outer, holds_shape)) {
                outer.push_back(shape);
            }
            if (outer.size() > most) {
                return {};
            }
        }
    }
    std::vector<std::uint32_t> items(outer.size());
    std::ranges::transform(outer, items.begin(), &Bounded::item);
    return items;
}

}  // namespace

OuterShapes::OuterShapes(const BoxTree& tree, const ShapeStore& shapes, const ShapeOf& shape_of,
                         const Budget& budget)
    : levels_(tree.levels()) {
    for (std::size_t level = 1; level < tree.levels(); ++level) {
        Level& found = levels_[level];
        for (std::size_t index = 0; index < tree.nodes_on(level); ++index) {
            budget.check();
            const BoxTree::Node node{level, index};
            const std::size_t most = std::min(most_outer_shapes, tree.items_of(node).size() / 2);
            const std::vector<std::uint32_t> outer =
                outermost(candidates_for(tree, node), most, shapes, shape_of, budget);
            found.items.insert(found.items.end(), outer.begin(), outer.end());
            found.starts.push_back(static_cast<std::uint32_t>(found.items.size()));
        }
    }
}

// The outer shapes of each child, or all the shapes of a small child. Nothing if a large child has
// no outer shapes.
std::vector<std::uint32_t> OuterShapes::candidates_for(const BoxTree& tree,
                                                       BoxTree::Node node) const {
    std::vector<std::uint32_t> candidates;
    const std::size_t first = node.index * BoxTree::fan;
    const std::size_t end = std::min(first + BoxTree::fan, tree.nodes_on(node.level - 1));
    for (std::size_t index = first; index < end; ++index) {
        const BoxTree::Node child{node.level - 1, index};
        std::span<const std::uint32_t> items = tree.items_of(child);
        if (child.level > 0 && !of(child).empty()) {
            items = of(child);
        } else if (items.size() > BoxTree::fan) {
            return {};
        }
        candidates.insert(candidates.end(), items.begin(), items.end());
    }
    return candidates;
}

}  // namespace plotd
