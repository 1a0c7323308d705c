#include "plotd/daemon/ink/obstacles.hpp"

namespace plotd {
namespace {

constexpr std::uint64_t steps_a_test = 6;  // of a segment against one node or shape

double snapped(double value, double noise) {
    return std::abs(value) > noise ? value : 0;
}

// The part of the segment that lies over the facet on the page. The facet's edges count as inside,
// so that nothing shows between two triangles.
Interval part_over(const Facet& facet, const DeepSegment& segment) {
    const auto& [p, q, r] = facet.corners;
    const double sense = turn(p, q, r) > 0 ? 1 : -1;
    Interval part;
    const auto keep_within = [&](PagePoint from, PagePoint to) {
        const double noise = position_noise * (std::abs(to.x - from.x) + std::abs(to.y - from.y));
        part.keep_positive(snapped(sense * turn(from, to, segment.from), noise),
                           snapped(sense * turn(from, to, segment.to), noise));
        return !part.is_empty();
    };
    const bool is_over = keep_within(p, q) && keep_within(q, r) && keep_within(r, p);
    return is_over ? part : Interval{0, 0};
}

// What lies in the plane is not behind it, so a face never hides its own edges.
Interval part_behind(const DepthPlane& plane, const DeepSegment& segment, Interval part) {
    const double noise = plane.noise();
    const auto gap_at = [&](double share) {
        const double depth = segment.depth_at(share);
        return snapped(depth - plane.at(between(segment.from, segment.to, share)), noise);
    };
    const double first = gap_at(part.from);
    const double last = gap_at(part.to);
    if (first <= 0 && last <= 0) {
        return {0, 0};
    }
    const double crossing = part.from + (part.to - part.from) * first / (first - last);
    return {first < 0 ? crossing : part.from, last < 0 ? crossing : part.to};
}

void widen_slivers(Intervals& parts, double least) {
    const auto is_sliver = [&](Interval part) { return part.to - part.from < least; };
    if (std::ranges::none_of(parts, is_sliver)) {
        return;
    }
    for (const Interval part : std::exchange(parts, {})) {
        const double margin = is_sliver(part) ? least : 0;
        append(parts, {std::max(part.from - margin, parts.empty() ? 0 : parts.back().from),
                       part.to + margin});
    }
}

}  // namespace

void Obstacles::keep(const Clip& clip) {
    if (clip && clips_.insert(clip).second) {
        budget_.keep(sizeof(Region) + 96 * clip->polygon().rings.points().size());
        vertices_ += clip->polygon().rings.points().size() + clip->members().size();
        std::ranges::for_each(clip->members(), [&](const Clip& member) { keep(member); });
    }
}

void Obstacles::add(std::span<const Facet> facets, const Clip& clip) {
    keep(clip);
    budget_.keep(96 * facets.size());
    for (const Facet& facet : facets) {
        const auto& [p, q, r] = facet.corners;
        triangles_[turn(p, q, r) < 0 ? 0 : 1].store.add(facet, clip.get(), budget_);
    }
    vertices_ += 3 * facets.size();
}

void Obstacles::add(const Fill& fill, bool is_solid, bool is_cover) {
    const std::optional<DepthPlane> plane = DepthPlane::of(fill);
    if (!plane || (!is_solid && !is_cover)) {
        return;
    }
    keep(fill.clip);
    budget_.keep(256 + 32 * fill.varyings.size());
    const std::uint32_t shape = shapes_.add(fill.polygon, budget_);
    if (is_solid) {
        const auto depth_of = [](const Varyings& vertex) { return vertex.values[Varyings::depth]; };
        const double nearest = depth_of(*std::ranges::min_element(fill.varyings, {}, depth_of));
        make_room(solids_.items, 1, budget_);
        solids_.items.push_back({shape, Box::around({}, nearest).nearest, fill.clip.get(), *plane});
    }
    if (is_cover) {
        make_room(covers_.items, 1, budget_);
        covers_.items.push_back({shape, covers(), fill.clip.get(), fill.paint.is_see_through,
                                 fill.paper_edges != nullptr});
    }
    vertices_ += fill.varyings.size();
}

template <class Item>
void Obstacles::Fills<Item>::build_index(const ShapeStore& shapes, const Budget& budget) {
    const auto corners_of = [&](std::size_t i, std::vector<DeepPoint>& corners) {
        for (const PagePoint p : shapes.corners_of(items[i].shape)) {
            corners.push_back({p, items[i].depth_at(p)});
        }
    };
    tree = BoxTree(items.size(), corners_of, budget);
    const auto shape_of = [&](std::size_t i) { return items[i].shape; };
    outer = OuterShapes(tree, shapes, shape_of, budget);
    hulls = StackHulls(tree, shapes, shape_of, budget);
}

void Obstacles::Triangles::build_index(const Budget& budget) {
    store.finish_adding(budget);
    const auto corners_of = [&](std::size_t i, std::vector<DeepPoint>& corners) {
        const Facet facet = store[i];
        for (std::size_t corner = 0; corner < 3; ++corner) {
            corners.push_back({facet.corners[corner], facet.depths[corner]});
        }
    };
    tree = BoxTree(store.size(), corners_of, budget);
}

void Obstacles::build_index() {
    for (Triangles& triangles : triangles_) {
        triangles.build_index(budget_);
    }
    solids_.build_index(shapes_, budget_);
    covers_.build_index(shapes_, budget_);
}

bool Obstacles::grazes(std::uint32_t shape, const Probe& probe, Interval part, double graze) {
    const auto is_near_outline = [&](double share) {
        const PagePoint p = between(probe.from, probe.to, std::lerp(part.from, part.to, share));
        const auto [left, right] = beside(p, probe.from, probe.to, graze);
        shapes_.parts_inside(shape, left, right, Region::Outline::inside, budget_, across_);
        return across_.size() != 1 || across_[0] != Interval{};
    };
    const bool cuts_corner = part.from > 0 && part.to < 1 &&
                             (part.to - part.from) * distance(probe.from, probe.to) < 4 * graze;
    return probe.from != probe.to && !cuts_corner &&
           std::ranges::all_of(std::array{0.5, 0.1, 0.9}, is_near_outline);
}

// The result is reliable only within `parts`, because a shape that trivially misses them is
// skipped.
void Obstacles::find_inside(std::uint32_t shape, const Probe& probe, Region::Outline outline,
                            const Intervals& parts) {
    work_.add(steps_a_test);
    inside_.clear();
    if (!shapes_.trivially_misses(shape, probe.from, probe.to, parts)) {
        shapes_.parts_inside(shape, probe.from, probe.to, outline, budget_, inside_);
    }
}

void Obstacles::find_inside(const Cover& cover, const Probe& probe, const Intervals& parts) {
    find_inside(cover.shape, probe, Region::Outline::inside, parts);
    intersect(inside_, parts);
    if (cover.clip != nullptr && !inside_.empty()) {
        cover.clip->parts_inside(probe.from, probe.to, Region::Outline::inside, budget_,
                                 unclipped_);
        intersect(inside_, unclipped_);
    }
}

// A node's outer shapes are tried first. Its other shapes are ignored if nothing inside the outer
// ones is left to hide. The fill that hid the previous segment is tried before any node. With
// neighbouring hatch lines it hides so much that most other fills trivially miss the rest.
template <class Item, class HideUnder>
void Obstacles::search(Fills<Item>& fills, const Probe& probe, Region::Outline outline,
                       double graze, const Intervals& parts, HideUnder hide_under) {
    const double spared = outline == Region::Outline::outside ? std::max(graze, Region::epsilon / 2)
                                                              : -Region::clearance;
    const auto try_item = [&](std::size_t i) {
        const Item& item = fills.items[i];
        find_inside(item.shape, probe, outline, parts);
        if (graze > 0 && overlap(parts, inside_)) {
            std::erase_if(inside_,
                          [&](Interval part) { return grazes(item.shape, probe, part, graze); });
        }
        if (overlap(parts, inside_)) {
            for (const Interval over : inside_) {
                hide_under(item, over);
            }
            if (!overlap(parts, inside_)) {
                fills.last_hider = i;
            }
        }
        return !parts.empty();
    };
    // In a stack, each shape may hide a little more than the last. Its two ends hide the most.
    const auto may_reach_stack = [&](BoxTree::Node node) {
        const std::span<const std::uint32_t> items = fills.tree.items_of(node);
        return !fills.hulls.rules_out(node, probe, spared, parts) && try_item(items.front()) &&
               try_item(items.back());
    };
    const auto may_hide_more = [&](BoxTree::Node node) {
        work_.add(steps_a_test);
        const std::span<const std::uint32_t> outer = fills.outer.of(node);
        if (parts.empty() || outer.empty()) {
            return !parts.empty() && (!fills.hulls.is_stack(node) || may_reach_stack(node));
        }
        return std::ranges::any_of(
            outer, [&](std::size_t i) { return try_item(i) && overlap(parts, inside_); });
    };
    const std::optional<std::size_t> likely = std::exchange(fills.last_hider, std::nullopt);
    if (!likely || try_item(*likely)) {
        fills.tree.along(probe, may_hide_more, try_item);
    }
}

void Obstacles::visible_parts(const DeepSegment& segment, bool has_depth, std::uint32_t first_cover,
                              Intervals& parts, double graze) {
    parts.assign(1, Interval{});
    if (has_depth) {
        const Probe probe{segment.from, segment.to, segment.from_depth, segment.to_depth, true};
        for (Triangles& triangles : triangles_) {
            if (!parts.empty()) {
                hide_behind_triangles(triangles, segment, probe, parts);
            }
        }
        search(solids_, probe, Region::Outline::inside, 0, parts,
               [&](const Solid& solid_fill, Interval over) {
                   if (solid_fill.nearest < std::max(segment.from_depth, segment.to_depth)) {
                       hide(parts, segment, part_behind(solid_fill.plane, segment, over),
                            solid_fill.clip);
                   }
               });
    }
    if (first_cover == covers()) {
        return;
    }
    const double depth = -0.5 - first_cover;
    search(covers_, {segment.from, segment.to, depth, depth, true}, Region::Outline::outside, graze,
           parts, [&](const Cover& cover, Interval over) {
               if (cover.number >= first_cover && !cover.is_see_through) {
                   hide(parts, segment, over, cover.clip);
               }
           });
}

void Obstacles::topmost_covers(PagePoint a, PagePoint b, std::uint32_t own, double least,
                               std::vector<Patch>& patches) {
    const Probe probe{a, b};
    const auto may_show = [&](BoxTree::Node node) {
        work_.add(2 * steps_a_test);
        const std::span<const std::uint32_t> outer = covers_.outer.of(node);
        return outer.empty() ? !covers_.hulls.rules_out(node, probe, 0, uncovered_)
                             : std::ranges::any_of(outer, [&](std::size_t i) {
                                   find_inside(covers_.items[i].shape, probe,
                                               Region::Outline::inside, uncovered_);
                                   return overlap(uncovered_, inside_);
                               });
    };
    const auto take_its_parts = [&](std::size_t i) {
        const Cover& cover = covers_.items[i];
        const bool is_looked_past =
            cover.is_see_through && (i > own || (cover.is_paper && is_paper(own)));
        if (i != own && !is_looked_past) {
            find_inside(cover, probe, uncovered_);
            widen_slivers(inside_, least);
            intersect(inside_, uncovered_);
            for (const Interval part : inside_) {
                patches.push_back({part, cover.number});
                subtract(uncovered_, part);
            }
        }
        return !uncovered_.empty();
    };
    patches.clear();
    uncovered_.assign(1, Interval{});
    covers_.tree.along_from_front(probe, may_show, take_its_parts);
    for (const Interval part : uncovered_) {
        patches.push_back({part});
    }
    std::ranges::sort(patches, {}, [](const Patch& patch) { return patch.part.from; });
}

bool Obstacles::is_in_cover(std::uint32_t cover, PagePoint point) {
    uncovered_.assign(1, Interval{});
    find_inside(covers_.items[cover], {point, point}, uncovered_);
    return !inside_.empty();
}

bool Obstacles::is_alone(std::uint32_t cover, double margin) const {
    const Rect bounds = bounds_of(shapes_.corners_of(covers_.items[cover].shape));
    return !covers_.tree.has_other_in(bounds.grown(margin), cover);
}

// A segment that is behind many triangles starts again with patches. The triangles then decide only
// the few parts that the patches have left.
void Obstacles::hide_behind_triangles(Triangles& triangles, const DeepSegment& segment,
                                      const Probe& probe, Intervals& parts) {
    constexpr std::size_t many_triangles = 64;
    constexpr std::size_t most_parts_searched_apart = 64;
    std::size_t hiders = 0;
    const auto try_triangle = [&](std::size_t i) {
        work_.add(steps_a_test);
        const Facet facet = triangles.store[i];
        const Interval over = part_over(facet, segment);
        if (const std::optional<DepthPlane> plane =
                over.is_empty() ? std::nullopt : DepthPlane::of(facet)) {
            const Interval hidden = part_behind(*plane, segment, over);
            hiders += hidden.is_empty() ? 0 : 1;
            hide(parts, segment, hidden, triangles.store.clip_of(i));
        }
        return !parts.empty();
    };
    before_triangles_ = parts;
    triangles.tree.along(probe,
                         [&](std::size_t i) { return try_triangle(i) && hiders < many_triangles; });
    if (hiders < many_triangles || parts.empty()) {
        return;
    }
    parts = before_triangles_;
    hide_behind_patches(triangles, probe, parts);
    if (parts == before_triangles_ || parts.size() > most_parts_searched_apart) {
        return triangles.tree.along(probe, try_triangle);
    }
    // A triangle that only touches a part can still change the last bit of that part's end.
    constexpr double overreach_mm = 1e-5;
    const double overreach = overreach_mm / distance(probe.from, probe.to);
    for (const Interval part : Intervals(parts)) {
        const Interval searched{std::max(0.0, part.from - overreach),
                                std::min(1.0, part.to + overreach)};
        triangles.tree.along(part_of(probe, searched), try_triangle);
    }
}

void Obstacles::hide_behind_patches(Triangles& triangles, const Probe& probe, Intervals& parts) {
    const auto needs_smaller_patches = [&](BoxTree::Node node) {
        if (node.level < FacetPatches::lowest_level) {
            return false;
        }
        FacetPatch* const patch =
            triangles.patches.of(node, triangles.tree, triangles.store, budget_);
        return patch == nullptr || !patch->hide(probe, budget_, parts);
    };
    triangles.tree.along(probe, needs_smaller_patches, [](std::size_t /*item*/) { return true; });
}

void Obstacles::hide(Intervals& parts, const DeepSegment& segment, Interval hidden,
                     const Region* clip) {
    budget_.check();
    if (clip == nullptr || hidden.is_empty()) {
        return subtract(parts, hidden);
    }
    clip->parts_inside(segment.from, segment.to, Region::Outline::inside, budget_, unclipped_);
    for (const Interval part : unclipped_) {
        subtract(parts, {std::max(part.from, hidden.from), std::min(part.to, hidden.to)});
    }
}

}  // namespace plotd
