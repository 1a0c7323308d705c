// A spatial index of items on the page, which finds those that a segment may meet.
//
// Boost.Geometry's R-tree does not suit. Its public queries cannot skip a node both for lying
// beside a slanting segment and for its depth, and a box query is 33 times slower on long
// diagonals. It is as fast as this one only with a predicate written against its private headers,
// which would tie plotd to one version of Boost.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <functional>
#include <vector>

#include "plotd/drivers/kit/spatial/spatial_order.hpp"

namespace plotd {

// A packed R-tree: each node covers a few consecutive nodes of the level below. A node whose items'
// boxes overlap heavily also has a Fence.
class BoxTree {
public:
    static constexpr std::size_t fan = 4;  // children of a node; a power of two

    // A node of level 0 is one item.
    struct Node {
        std::size_t level;
        std::size_t index;
    };

    // Appends at least one point to `corners`. Their convex hull must hold the item.
    using CornersOf = std::function<void(std::size_t item, std::vector<DeepPoint>& corners)>;

    BoxTree() = default;
    BoxTree(std::size_t items, const CornersOf& corners_of, const Budget& budget);

    // Renumbers the items in tree order, so that neighbours share cache lines. Returns the old
    // number of each.
    std::vector<std::uint32_t> renumber();

    // Calls visit(item) for each item that the probe may meet, until that returns false.
    template <class Visit>
    void along(const Probe& probe, Visit visit) const {
        along(
            probe, [](Node /*node*/) { return true; }, visit);
    }

    // Also calls enters(node) for each node above level 0 that the probe meets. If that returns
    // false, the node's items are ignored.
    template <class Enters, class Visit>
    void along(const Probe& probe, Enters enters, Visit visit) const {
        if (!levels_.empty()) {
            descend(Search(probe), levels_.size() - 1, 0, enters, visit);
        }
    }

    // The same, with the nearest items first.
    template <class Enters, class Visit>
    void along_from_front(const Probe& probe, Enters enters, Visit visit) const {
        const Search search(probe);
        const auto is_behind = [&](Node a, Node b) {
            return box_of(a).nearest > box_of(b).nearest;
        };
        boost::container::small_vector<Node, 32> heap;
        const auto add_nodes = [&](std::size_t level, std::size_t first) {
            for (std::size_t i = first; i < std::min(first + fan, nodes_on(level)); ++i) {
                if (meets(search, {level, i})) {
                    heap.push_back({level, i});
                    std::ranges::push_heap(heap, is_behind);
                }
            }
        };
        if (!levels_.empty()) {
            add_nodes(levels_.size() - 1, 0);
        }
        while (!heap.empty()) {
            std::ranges::pop_heap(heap, is_behind);
            const Node node = heap.back();
            heap.pop_back();
            if (node.level == 0 && !visit(items_[node.index])) {
                return;
            }
            if (node.level != 0 && enters(node)) {
                add_nodes(node.level - 1, node.index * fan);
            }
        }
    }

    // Whether the box of any item but `item` overlaps the area.
    bool has_other_in(const Rect& area, std::size_t item) const;

    const Box& box_of(Node node) const { return levels_[node.level].boxes[node.index]; }

    bool meets(const Probe& probe, Node node) const { return meets(Search(probe), node); }

    std::size_t levels() const { return levels_.size(); }
    std::size_t nodes_on(std::size_t level) const { return levels_[level].boxes.size(); }
    std::span<const std::uint32_t> items_of(Node node) const;

private:
    struct Level {
        std::vector<Box> boxes;
        std::vector<std::uint32_t> fence_numbers;  // of each node, from 1; empty if none has one
    };

    struct Search {
        explicit Search(const Probe& along)
            : probe(along),
              bounds{std::min(along.from.x, along.to.x), std::min(along.from.y, along.to.y),
                     std::max(along.from.x, along.to.x), std::max(along.from.y, along.to.y)},
              dx(along.to.x - along.from.x),
              dy(along.to.y - along.from.y),
              depth(std::max(along.from_depth, along.to_depth)) {}

        bool meets(const Box& box) const {
            const bool overlaps = (box.left <= bounds.right) & (box.right >= bounds.left) &
                                  (box.top <= bounds.bottom) & (box.bottom >= bounds.top) &
                                  (box.nearest < depth);
            return overlaps && std::abs(dx * (double{box.top} + box.bottom - 2 * probe.from.y) -
                                        dy * (double{box.left} + box.right - 2 * probe.from.x)) <=
                                   std::abs(dx) * box.height() + std::abs(dy) * box.width();
        }

        const Probe& probe;
        Rect bounds;
        double dx;
        double dy;
        double depth;
    };

    bool meets(const Search& search, Node node) const {
        const Level& level = levels_[node.level];
        if (!search.meets(level.boxes[node.index])) {
            return false;
        }
        const std::uint32_t fence =
            level.fence_numbers.empty() ? 0 : level.fence_numbers[node.index];
        return fence == 0 || fences_[fence - 1].meets(search.probe);
    }

    template <class Enters, class Visit>
    bool descend(const Search& search, std::size_t level, std::size_t first, Enters& enters,
                 Visit& visit) const {
        const std::size_t end = std::min(first + fan, nodes_on(level));
        for (std::size_t i = first; i < end; ++i) {
            if (!meets(search, {level, i})) {
                continue;
            }
            const bool goes_on =
                level == 0
                    ? visit(items_[i])
                    : !enters(Node{level, i}) || descend(search, level - 1, i * fan, enters, visit);
            if (!goes_on) {
                return false;
            }
        }
        return true;
    }

    bool has_other_in(const Rect& area, std::size_t item, Node first) const;
    void add_fences(std::size_t level, std::span<const Footprint> footprints,
                    const CornersOf& corners_of, const Budget& budget);

    std::vector<std::uint32_t> items_;  // in the order of level 0
    std::vector<Level> levels_;         // from the items up
    std::vector<Fence> fences_;
};

// For an item of which only the bounds are known.
inline void add_corners(const Rect& bounds, std::vector<DeepPoint>& corners) {
    corners.insert(corners.end(), {{{bounds.left, bounds.top}},
                                   {{bounds.right, bounds.top}},
                                   {{bounds.right, bounds.bottom}},
                                   {{bounds.left, bounds.bottom}}});
}

}  // namespace plotd
