// What hides lines: facets and fills that are nearer, and fills that came later.
#pragma once

#include <set>

#include "plotd/daemon/clip/segment_splitter.hpp"
#include "plotd/drivers/kit/fill/fill.hpp"

namespace plotd {

// The depth of a flat shape across the page.
struct DepthPlane {
    PagePoint origin;
    double depth = 0;
    double by_x = 0;
    double by_y = 0;

    // Nothing if the shape is seen edge on.
    static std::optional<DepthPlane> of(const Fill& fill);
    static std::optional<DepthPlane> of(const Facet& facet);

    double at(PagePoint p) const {
        return depth + by_x * (p.x - origin.x) + by_y * (p.y - origin.y);
    }
};

// Everything is worked out on the page, where depth is linear along a segment and across a face. So
// the part of a segment that one triangle hides is an interval between four linear bounds, which
// can be found exactly.
class Obstacles {
public:
    explicit Obstacles(const Budget& budget) : budget_(budget) {}

    void add(std::span<const Facet> facets, const Clip& clip);

    // If `is_solid`, the fill hides whatever is behind it. Whatever their depth, it also hides the
    // strokes whose points come before index `covers_up_to`.
    void add(const Fill& fill, bool is_solid, std::size_t covers_up_to);

    std::size_t vertices() const { return vertices_; }

    // Call this after the last add(), and before visible_parts().
    void build_index();

    // `order` is the place of the segment's end among all points.
    void visible_parts(const DeepSegment& segment, bool has_depth, std::size_t order,
                       Intervals& parts);

private:
    struct Triangle {
        Facet facet;
        const Region* clip;
    };
    struct Shape {
        std::shared_ptr<const Region> region;
        Clip clip;
        DepthPlane plane;
        std::size_t covers_up_to;
    };
    template <class Item>
    struct Indexed {
        std::vector<Item> items;
        std::vector<Box> boxes;
        BoxTree tree;

        void build(const Budget& budget);
    };

    void keep(const Clip& clip);
    void hide(Intervals& parts, const DeepSegment& segment, Interval hidden, const Region* clip);

    Budget budget_;
    Indexed<Triangle> triangles_;
    Indexed<Shape> solids_;
    Indexed<Shape> covers_;  // in this index, a later fill counts as nearer
    std::set<Clip> clips_;
    std::size_t vertices_ = 0;
    Intervals inside_;
    Intervals unclipped_;
};

}  // namespace plotd
