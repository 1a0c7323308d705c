// An area of the page.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"
#include "plotd/protocol/shape_commands.hpp"

namespace plotd {

// Each ring is closed by an edge from its last point to its first. Rings may cross themselves
// and each other.
struct Polygon {
    Paths rings;
    FillRule rule = FillRule::evenodd;

    // Calls visit(from, to) with indices into rings.points().
    template <class Visit>
    void for_each_edge(Visit visit) const {
        std::uint32_t first = 0;
        for (std::size_t ring = 0; ring < rings.size(); ++ring) {
            const auto end = static_cast<std::uint32_t>(first + rings[ring].size());
            for (std::uint32_t from = first; from < end; ++from) {
                visit(from, from + 1 == end ? first : from + 1);
            }
            first = end;
        }
    }
};

inline bool is_inside(int winding, FillRule rule) {
    return (winding & (rule == FillRule::evenodd ? 1 : ~0)) != 0;
}

inline Rect bounds_of(Polyline points) {
    Rect bounds = Rect::none();
    for (const PagePoint p : points) {
        bounds.include(p);
    }
    return bounds;
}

// Twice the area of the triangle; positive if it turns clockwise on the page.
inline double turn(PagePoint a, PagePoint b, PagePoint c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

// How far p is ahead of a in the direction of b, times the distance from a to b.
inline double ahead_of(PagePoint a, PagePoint b, PagePoint p) {
    return (p.x - a.x) * (b.x - a.x) + (p.y - a.y) * (b.y - a.y);
}

// p, moved to the right of the direction from a to b, by `share` of the distance from a to b.
inline PagePoint sideways(PagePoint p, PagePoint a, PagePoint b, double share) {
    return {p.x + (a.y - b.y) * share, p.y + (b.x - a.x) * share};
}

}  // namespace plotd
