// What hides lines: facets and fills that are nearer, and fills that came later.
#pragma once

#include <set>

#include "plotd/daemon/clip/segment_splitter.hpp"
#include "plotd/daemon/ink/depth_plane.hpp"
#include "plotd/daemon/ink/facet_patches.hpp"
#include "plotd/daemon/ink/outer_shapes.hpp"
#include "plotd/daemon/ink/triangle_store.hpp"

namespace plotd {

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
    // A fill that hides what is behind it.
    struct Solid {
        std::uint32_t shape;
        float nearest;  // of its corners, which may stand out of its plane
        const Region* clip;
        DepthPlane plane;

        double depth_at(PagePoint p) const { return plane.at(p); }
    };

    // A fill that hides what came before it. In the index, a later fill counts as nearer.
    struct Cover {
        std::uint32_t shape;
        const Region* clip;
        std::size_t covers_up_to;

        double depth_at(PagePoint /*p*/) const { return -static_cast<double>(covers_up_to); }
    };

    template <class Item>
    struct Fills {
        std::vector<Item> items;
        BoxTree tree;
        OuterShapes outer;
        std::optional<std::size_t> last_hider;  // of the previous segment

        void build_index(const ShapeStore& shapes, const Budget& budget);
    };

    // The triangles that turn one way on the page. The front and the back of a solid lie on top of
    // each other, so in one tree they would share nodes, and no node would be thin in depth.
    struct Triangles {
        TriangleStore store;
        BoxTree tree;
        FacetPatches patches;

        void build_index(const Budget& budget);
    };

    void keep(const Clip& clip);
    void hide_behind_triangles(Triangles& triangles, const DeepSegment& segment, const Probe& probe,
                               Intervals& parts);
    void hide_behind_patches(Triangles& triangles, const Probe& probe, Intervals& parts);
    void hide(Intervals& parts, const DeepSegment& segment, Interval hidden, const Region* clip);

    // Calls hide_under(item, interval) for the parts of the probe that lie inside each fill.
    template <class Item, class HideUnder>
    void search(Fills<Item>& fills, const Probe& probe, Region::Outline outline,
                const Intervals& parts, HideUnder hide_under);

    Budget budget_;
    std::array<Triangles, 2> triangles_;
    ShapeStore shapes_;
    Fills<Solid> solids_;
    Fills<Cover> covers_;
    std::set<Clip> clips_;
    std::size_t vertices_ = 0;
    Intervals before_triangles_;
    Intervals inside_;
    Intervals unclipped_;
};

}  // namespace plotd
