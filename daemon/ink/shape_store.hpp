// Keeps the shapes of many fills. A small convex shape takes no more memory than its corners.
#pragma once

#include "plotd/drivers/kit/fill/region.hpp"

namespace plotd {

class ShapeStore {
public:
    // Gives the shape's number.
    std::uint32_t add(const Polygon& polygon, const Budget& budget);

    Polyline corners_of(std::uint32_t shape) const;

    // As Region::parts_inside.
    void parts_inside(std::uint32_t shape, PagePoint a, PagePoint b, Region::Outline outline,
                      const Budget& budget, Intervals& parts) const;

    // True only if these parts of the segment keep clear of the shape. A quick test, which gives up
    // on more than a few parts.
    bool trivially_misses(std::uint32_t shape, PagePoint a, PagePoint b,
                          const Intervals& parts) const;

    // True only if whatever is inside `inner` is also inside `outer`, whether outlines count as
    // inside or not.
    bool contains(std::uint32_t outer, std::uint32_t inner, const Budget& budget) const;

private:
    struct Entry {
        std::uint32_t place;  // of a convex ring's first corner, or else of the shape's region
        std::uint32_t convex_corners;
        int convex_sense;  // 0 for a shape that has a region
    };

    // Whether test(from, to) is true of every edge.
    template <class Test>
    bool all_edges(std::uint32_t shape, Test test) const;

    std::vector<Entry> shapes_;
    std::vector<PagePoint> convex_corners_;
    std::vector<std::unique_ptr<const Region>> regions_;
};

}  // namespace plotd
