// A close bound round a bundle of long, thin or flat items, which upright boxes fit badly.
#pragma once

#include <array>
#include <limits>
#include <span>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// A greater depth is further away.
struct DeepPoint {
    PagePoint at;
    double depth = 0;

    bool operator==(const DeepPoint&) const = default;
};

// A segment that is looked up in an index. It finds what is nearer than itself.
struct Probe {
    static constexpr double any_depth = std::numeric_limits<double>::infinity();

    PagePoint from;
    PagePoint to;
    double from_depth = any_depth;
    double to_depth = any_depth;

    // Lets the search skip items that only an end of the probe touches. Without this, a spoke of a
    // wheel finds every other spoke at the hub.
    bool ignores_touches = false;
};

// Two straight sides on the page, and a plane in front. The sides need not be parallel, so round a
// fan they form a wedge.
class Fence {
public:
    // The sides run roughly in the direction from `start` to `end`. There must be a corner.
    Fence(std::span<const DeepPoint> corners, PagePoint start, PagePoint end);

    // False only if the probe passes beside the corners' convex hull, or is nowhere behind it.
    bool meets(const Probe& probe) const;

private:
    // A value that changes linearly across the page.
    struct Slope {
        double by_x = 0;
        double by_y = 0;
        double at_origin = 0;

        double at(PagePoint offset) const { return by_x * offset.x + by_y * offset.y + at_origin; }
    };

    PagePoint offset_of(PagePoint p) const { return {p.x - origin_.x, p.y - origin_.y}; }
    Slope side_of(std::span<const DeepPoint> corners, PagePoint along, PagePoint outwards) const;
    Slope front_of(std::span<const DeepPoint> corners) const;

    PagePoint origin_;
    std::array<Slope, 2> sides_;  // how far a point is inside, in millimetres
    Slope front_;                 // the least depth
};

}  // namespace plotd
