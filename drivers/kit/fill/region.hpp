// An area that cuts lines: a polygon, or a union or intersection of regions.
#pragma once

#include <memory>

#include "plotd/drivers/kit/page/intervals.hpp"
#include "plotd/drivers/kit/page/polygon.hpp"
#include "plotd/drivers/kit/spatial/box_tree.hpp"

namespace plotd {

class Region;

// Null lets everything through.
using Clip = std::shared_ptr<const Region>;

class Region {
public:
    enum class Kind { polygon, any_of, all_of };

    // Whether a line that runs along the outline counts as inside or outside.
    enum class Outline { inside, outside };

    // A point that is nearer to a line than this many millimetres is on that line.
    static constexpr double hair = 1e-8;

    Region(Polygon polygon, const Budget& budget);
    Region(Kind kind, std::vector<Clip> members);

    Kind kind() const { return kind_; }
    const Polygon& polygon() const { return polygon_; }
    const std::vector<Clip>& members() const { return members_; }
    const Rect& bounds() const { return bounds_; }
    std::size_t nesting() const { return nesting_; }

    // Replaces `parts` with the parts of the segment that are inside. A dot is all in or all out.
    void parts_inside(PagePoint a, PagePoint b, Outline outline, const Budget& budget,
                      Intervals& parts) const;

private:
    struct Winding {
        int number = 0;
        bool is_on_outline = false;
    };

    void clip_convex(PagePoint a, PagePoint b, Outline outline, Intervals& parts) const;
    void clip_by_crossings(PagePoint a, PagePoint b, Outline outline, const Budget& budget,
                           Intervals& parts) const;
    void clip_by_members(PagePoint a, PagePoint b, Outline outline, const Budget& budget,
                         Intervals& parts) const;
    Winding winding_at(PagePoint p) const;

    Kind kind_ = Kind::polygon;
    Polygon polygon_;
    std::vector<Clip> members_;
    Rect bounds_;
    std::size_t nesting_ = 1;
    std::vector<std::array<PagePoint, 2>> edges_;
    double convex_sense_ = 0;  // ±1 for a convex polygon that is small enough to need no index
    BoxTree index_;            // of the edges, or the members
};

}  // namespace plotd
