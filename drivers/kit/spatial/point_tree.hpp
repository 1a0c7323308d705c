// A k-d tree from which points can be taken out, as a nearest-neighbour tour needs.
//
// nanoflann does not suit. It removes points slowly, so a tour takes 1.5 to 1.9 times as
// long, and a scope's frame up to 12% longer. It also breaks ties differently. That would reorder
// optimised drawings, and plots that release 0.1.0 left half finished could not be resumed.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "plotd/drivers/kit/page/intervals.hpp"
#include "plotd/protocol/budget.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// A point is known by its index in the span from which the tree was made.
class PointTree {
public:
    struct Neighbour {
        std::uint32_t index;
        double squared_distance;
    };

    PointTree(std::span<const PagePoint> points, const Budget& budget);

    void remove(std::uint32_t index);

    // Writes the nearest points to `found`, nearest first, and returns the part that was written.
    std::span<Neighbour> nearest(PagePoint to, std::span<Neighbour> found) const;

    // Calls visit(index) for each point within `reach` of the segment, until that returns false.
    using Visit = std::function<bool(std::uint32_t)>;
    void along(PagePoint from, PagePoint to, double reach, const Visit& visit) const;

    // All indices, with points that are near each other close together. Call it before remove().
    std::vector<std::uint32_t> indices_by_place() const;

private:
    struct Entry {
        PagePoint point;
        std::uint32_t index;
    };
    struct Node {
        double split = 0;
        std::uint32_t left_over = 0;  // points not yet removed; a leaf keeps them at its front
        bool splits_x = false;
    };
    struct Range;
    struct Search;
    struct Corridor;

    void build(const Range& range, Rect bounds, const Budget& budget);
    void search(const Range& range, Search& state) const;
    bool walk(const Range& range, const Corridor& corridor, Interval part) const;

    Rect bounds_ = Rect::none();
    std::vector<Entry> entries_;
    std::vector<std::uint32_t> slot_of_;
    std::vector<Node> nodes_;  // as a binary heap, from 1
};

}  // namespace plotd
