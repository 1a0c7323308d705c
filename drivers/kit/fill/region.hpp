// An area that cuts lines: a polygon, or a union or intersection of regions.
#pragma once

#include <memory>

#include "plotd/drivers/kit/fill/outline_band.hpp"
#include "plotd/drivers/kit/page/intervals.hpp"
#include "plotd/drivers/kit/page/polygon.hpp"

namespace plotd {

class BoxTree;
class EdgeIndex;
class Region;

// Null lets everything through.
using Clip = std::shared_ptr<const Region>;

class Region {
public:
    enum class Kind { polygon, any_of, all_of };

    // Whether a line that runs along the outline counts as inside or outside.
    enum class Outline { inside, outside };

    // A point that is nearer to a line than this many millimetres is on that line.
    static constexpr double epsilon = 1e-8;

    // An edge counts as a lone edge where no other edge is within this many millimetres.
    static constexpr double clearance = 2e-6;

    Region(Polygon polygon, const Budget& budget);
    Region(Kind kind, std::vector<Clip> members);

    // An intersection. Only the `innermost` members cut lines: every other member contains one of
    // them.
    Region(std::vector<Clip> members, std::vector<const Region*> innermost);
    ~Region();

    Kind kind() const { return kind_; }
    const Polygon& polygon() const { return polygon_; }
    const std::vector<Clip>& members() const { return members_; }
    const Rect& bounds() const { return bounds_; }
    std::size_t nesting() const { return nesting_; }

    // Replaces `parts` with the parts of the segment that are inside. A dot is all in or all out.
    void parts_inside(PagePoint a, PagePoint b, Outline outline, const Budget& budget,
                      Intervals& parts) const;

    // True only if the segment keeps clear of the region. It takes constant time, and is often
    // false for a segment that does.
    bool is_trivially_outside(PagePoint a, PagePoint b) const {
        return band_.side_of(a, b) == OutlineBand::Side::outside;
    }

    // True only if the segment lies on a lone edge. The winding numbers on its two sides then
    // differ by one, so at least one side is inside.
    bool has_lone_edge_along(PagePoint a, PagePoint b) const;

    // a–b is an edge of the polygon. True if another edge runs along part of it, or if it is too
    // short to tell. Edges that only cross or touch it do not count.
    bool has_doubled_edge(PagePoint a, PagePoint b, const Budget& budget) const;

    // True only if both are polygons, and `inner` lies inside this one and shares no edge with it.
    bool surrounds(const Region& inner, const Budget& budget) const;

private:
    void clip_by_crossings(PagePoint a, PagePoint b, Outline outline, const Budget& budget,
                           Intervals& parts) const;
    void clip_by_members(PagePoint a, PagePoint b, Outline outline, const Budget& budget,
                         Intervals& parts) const;

    Kind kind_ = Kind::polygon;
    Polygon polygon_;
    std::vector<Clip> members_;
    std::vector<const Region*> innermost_;  // of an intersection's members
    Rect bounds_;
    std::size_t nesting_ = 1;
    int convex_sense_ = 0;                         // of a polygon that is a ConvexRing
    std::unique_ptr<const EdgeIndex> edges_;       // of any other polygon
    OutlineBand band_;                             // round those edges
    std::unique_ptr<const BoxTree> member_index_;  // of a union
};

}  // namespace plotd
