// A spatial index of things on the page, which finds those that a segment may meet.
//
// Boost.Geometry's R-tree was tried in its place. Its public queries cannot skip a node both for
// lying beside a slanting segment and for its depth, and a box query was 33 times slower on long
// diagonals. It is as fast as this one only with a predicate written against its private headers,
// which would tie plotd to one version of Boost.
#pragma once

#include <cmath>
#include <limits>
#include <span>
#include <vector>

#include "plotd/drivers/kit/page/budget.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// A box is kept in floats, to keep the tree small. Its sides are rounded outwards.
struct Box {
    float left;
    float top;
    float right;
    float bottom;
    float nearest;  // the least depth of the box's contents

    static Box around(const Rect& bounds, double least_depth = 0);
};

// A packed R-tree: each node covers a few consecutive boxes of the level below.
class BoxTree {
public:
    BoxTree() = default;

    // Neighbours in `boxes` should be near each other, as the edges of a ring are.
    BoxTree(std::vector<Box> boxes, const Budget& budget);

    // Indices that sort the boxes along a Hilbert curve, which gives the order that the tree needs.
    static std::vector<std::uint32_t> spatial_order(std::span<const Box> boxes,
                                                    const Budget& budget);

    // Calls visit(index) for each box on the way from a to b that holds something nearer than
    // `depth`. Stops when `visit` returns false.
    template <class Visit>
    void along(PagePoint a, PagePoint b, double depth, Visit visit) const {
        const Probe probe{
            {std::min(a.x, b.x), std::min(a.y, b.y), std::max(a.x, b.x), std::max(a.y, b.y)},
            a,
            b.x - a.x,
            b.y - a.y,
            depth};
        if (!levels_.empty()) {
            descend(probe, levels_.size() - 1, 0, visit);
        }
    }

    static constexpr double any_depth = std::numeric_limits<double>::infinity();

private:
    static constexpr std::size_t fan = 4;

    struct Probe {
        Rect bounds;
        PagePoint start;
        double dx;
        double dy;
        double depth;

        bool meets(const Box& box) const {
            const bool overlaps = (box.left <= bounds.right) & (box.right >= bounds.left) &
                                  (box.top <= bounds.bottom) & (box.bottom >= bounds.top) &
                                  (box.nearest < depth);
            return overlaps && std::abs(dx * (double{box.top} + box.bottom - 2 * start.y) -
                                        dy * (double{box.left} + box.right - 2 * start.x)) <=
                                   std::abs(dx) * (double{box.bottom} - box.top) +
                                       std::abs(dy) * (double{box.right} - box.left);
        }
    };

    template <class Visit>
    bool descend(const Probe& probe, std::size_t level, std::size_t first, Visit& visit) const {
        const std::vector<Box>& boxes = levels_[level];
        for (std::size_t i = first; i < std::min(first + fan, boxes.size()); ++i) {
            if (probe.meets(boxes[i]) &&
                !(level == 0 ? visit(i) : descend(probe, level - 1, i * fan, visit))) {
                return false;
            }
        }
        return true;
    }

    std::vector<std::vector<Box>> levels_;  // from the leaves up
};

}  // namespace plotd
