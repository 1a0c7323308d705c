#include "plotd/daemon/ink/obstacles.hpp"

namespace plotd {
namespace {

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
    std::ignore = keep_within(p, q) && keep_within(q, r) && keep_within(r, p);
    return part;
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

}  // namespace

void Obstacles::keep(const Clip& clip) {
    if (clip && clips_.insert(clip).second) {
        vertices_ += clip->polygon().rings.points().size() + clip->members().size();
        std::ranges::for_each(clip->members(), [&](const Clip& member) { keep(member); });
    }
}

void Obstacles::add(std::span<const Facet> facets, const Clip& clip) {
    keep(clip);
    for (const Facet& facet : facets) {
        const auto& [p, q, r] = facet.corners;
        triangles_[turn(p, q, r) < 0 ? 0 : 1].store.add(facet, clip.get(), budget_);
    }
    vertices_ += 3 * facets.size();
}

void Obstacles::add(const Fill& fill, bool is_solid, std::size_t covers_up_to) {
    const std::optional<DepthPlane> plane = DepthPlane::of(fill);
    if (!plane || (!is_solid && covers_up_to == 0)) {
        return;
    }
    keep(fill.clip);
    const std::uint32_t shape = shapes_.add(fill.polygon, budget_);
    if (is_solid) {
        const auto depth_of = [](const Varyings& vertex) { return vertex.values[Varyings::depth]; };
        const double nearest = depth_of(*std::ranges::min_element(fill.varyings, {}, depth_of));
        make_room(solids_.items, 1, budget_);
        solids_.items.push_back({shape, Box::around({}, nearest).nearest, fill.clip.get(), *plane});
    }
    if (covers_up_to != 0) {
        make_room(covers_.items, 1, budget_);
        covers_.items.push_back({shape, fill.clip.get(), covers_up_to});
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
    outer = OuterShapes(
        tree, shapes, [&](std::size_t i) { return items[i].shape; }, budget);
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

// A node's outer shapes are tried first. Its other shapes are passed over if nothing inside the
// outer ones is left to hide. Before any node, the fill that hid the previous segment is tried: of
// neighbouring hatch lines it leaves so little that most other fills plainly miss the rest.
template <class Item, class HideUnder>
void Obstacles::search(Fills<Item>& fills, const Probe& probe, Region::Outline outline,
                       const Intervals& parts, HideUnder hide_under) {
    const auto try_item = [&](std::size_t i) {
        const Item& item = fills.items[i];
        inside_.clear();
        if (!shapes_.plainly_misses(item.shape, probe.from, probe.to, parts)) {
            shapes_.parts_inside(item.shape, probe.from, probe.to, outline, budget_, inside_);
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
    const auto may_hide_more = [&](BoxTree::Node node) {
        const std::span<const std::uint32_t> outer = fills.outer.of(node);
        return !parts.empty() && (outer.empty() || std::ranges::any_of(outer, [&](std::size_t i) {
                                      return try_item(i) && overlap(parts, inside_);
                                  }));
    };
    const std::optional<std::size_t> likely = std::exchange(fills.last_hider, std::nullopt);
    if (!likely || try_item(*likely)) {
        fills.tree.along(probe, may_hide_more, try_item);
    }
}

void Obstacles::visible_parts(const DeepSegment& segment, bool has_depth, std::size_t order,
                              Intervals& parts) {
    parts.assign(1, Interval{});
    if (has_depth) {
        const Probe probe{segment.from, segment.to, segment.from_depth, segment.to_depth, true};
        for (Triangles& triangles : triangles_) {
            if (!parts.empty()) {
                hide_behind_triangles(triangles, segment, probe, parts);
            }
        }
        search(solids_, probe, Region::Outline::inside, parts,
               [&](const Solid& solid_fill, Interval over) {
                   if (solid_fill.nearest < std::max(segment.from_depth, segment.to_depth)) {
                       hide(parts, segment, part_behind(solid_fill.plane, segment, over),
                            solid_fill.clip);
                   }
               });
    }
    const double depth = -static_cast<double>(order);
    search(covers_, {segment.from, segment.to, depth, depth, true}, Region::Outline::outside, parts,
           [&](const Cover& cover, Interval over) {
               if (order < cover.covers_up_to) {
                   hide(parts, segment, over, cover.clip);
               }
           });
}

// A segment that is behind many triangles starts again with patches. The triangles then decide only
// the few parts that the patches have left.
void Obstacles::hide_behind_triangles(Triangles& triangles, const DeepSegment& segment,
                                      const Probe& probe, Intervals& parts) {
    constexpr std::size_t many_triangles = 64;
    constexpr std::size_t most_parts_searched_apart = 64;
    std::size_t hiders = 0;
    const auto try_triangle = [&](std::size_t i) {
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
