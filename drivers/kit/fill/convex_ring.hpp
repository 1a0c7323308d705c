// Cuts lines to a small convex polygon, which needs no index.
#pragma once

#include <optional>

#include "plotd/drivers/kit/fill/region.hpp"

namespace plotd {

// Refers to its caller's points.
struct ConvexRing {
    Polyline corners;
    int sense;  // 1 if every corner is to the right of every edge, and −1 if to the left

    // Nothing unless the polygon is one convex ring of few edges, which goes round once.
    static std::optional<ConvexRing> of(const Polygon& polygon);

    // Appends the part of the segment that is inside, if there is one.
    void add_part_inside(PagePoint a, PagePoint b, Region::Outline outline, Intervals& parts) const;
};

// How far p is to the right of the line from a to b, or 0 within Region::epsilon of it. `length` is
// the distance from a to b.
inline double offset_from(PagePoint a, PagePoint b, double length, PagePoint p) {
    const double offset = turn(a, b, p) / length;
    return std::abs(offset) > Region::epsilon ? offset : 0;
}

}  // namespace plotd
