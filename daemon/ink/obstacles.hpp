// What hides lines: facets and fills that are nearer, and fills that came later.
#pragma once

#include <set>

#include "plotd/daemon/clip/segment_splitter.hpp"
#include "plotd/daemon/ink/depth_plane.hpp"
#include "plotd/daemon/ink/facet_patches.hpp"
#include "plotd/daemon/ink/outer_shapes.hpp"
#include "plotd/daemon/ink/stack_hulls.hpp"
#include "plotd/daemon/ink/triangle_store.hpp"

namespace plotd {

// The points that are `step` to the left and the right of p, as seen from `from` towards `to`.
inline std::array<PagePoint, 2> beside(PagePoint p, PagePoint from, PagePoint to, double step) {
    const double scale = step / distance(from, to);
    return {sideways(p, from, to, -scale), sideways(p, from, to, scale)};
}

// Everything is worked out on the page, where depth is linear along a segment and across a face. So
// the part of a segment that one triangle hides is an interval between four linear bounds, which
// can be found exactly.
class Obstacles {
public:
    explicit Obstacles(const Budget& budget) : budget_(budget) {}

    void add(std::span<const Facet> facets, const Clip& clip);

    // If `is_solid`, the fill hides whatever is behind it. If `is_cover`, it hides all that came
    // before it, whatever the depth. Covers are numbered from 0, as they come.
    void add(const Fill& fill, bool is_solid, bool is_cover);

    std::uint32_t covers() const { return static_cast<std::uint32_t>(covers_.items.size()); }

    std::size_t vertices() const { return vertices_; }

    // Call this after the last add(), and before visible_parts().
    void build_index();

    // Finds the parts of the segment that nothing hides. Covers from number `first_cover` on can
    // hide it. If it has depth, so can whatever is in front of it. A cover does not hide a part
    // that runs along its outline, less than `graze` millimetres inside.
    void visible_parts(const DeepSegment& segment, bool has_depth, std::uint32_t first_cover,
                       Intervals& parts, double graze = 0);

    // A part of a segment, and the cover that a viewer sees there.
    struct Patch {
        Interval part;
        std::optional<std::uint32_t> cover;
    };

    // Splits the segment, in order, by the cover that is on top. It ignores the cover `own`, and
    // later covers that are see-through. If `own` is paper, it also ignores see-through paper
    // beneath, to find the ink that `own` stands out from. A patch shorter than `least`, which is a
    // share of the segment, is widened by that much. Otherwise each cover of a fine stack would add
    // a patch.
    void topmost_covers(PagePoint a, PagePoint b, std::uint32_t own, double least,
                        std::vector<Patch>& patches);

    bool is_in_cover(std::uint32_t cover, PagePoint point);
    bool is_paper(std::uint32_t cover) const { return covers_.items[cover].is_paper; }

    // True only if no other cover comes within `margin` of this one.
    bool is_alone(std::uint32_t cover, double margin) const;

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
        std::uint32_t number;
        const Region* clip;
        bool is_see_through;
        bool is_paper;

        double depth_at(PagePoint /*p*/) const { return -1.0 - number; }
    };

    template <class Item>
    struct Fills {
        std::vector<Item> items;
        BoxTree tree;
        OuterShapes outer;
        StackHulls hulls;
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

    bool grazes(std::uint32_t shape, const Probe& probe, Interval part, double graze);

    // These two leave their result in inside_.
    void find_inside(std::uint32_t shape, const Probe& probe, Region::Outline outline,
                     const Intervals& parts);
    void find_inside(const Cover& cover, const Probe& probe, const Intervals& parts);

    // Calls hide_under(item, interval) for the parts of the probe that lie inside each fill.
    template <class Item, class HideUnder>
    void search(Fills<Item>& fills, const Probe& probe, Region::Outline outline, double graze,
                const Intervals& parts, HideUnder hide_under);

    Budget budget_;
    Tally work_{budget_};
    std::array<Triangles, 2> triangles_;
    ShapeStore shapes_;
    Fills<Solid> solids_;
    Fills<Cover> covers_;
    std::set<Clip> clips_;
    std::size_t vertices_ = 0;
    Intervals before_triangles_;
    Intervals inside_;
    Intervals unclipped_;
    Intervals uncovered_;
    Intervals across_;
};

}  // namespace plotd
