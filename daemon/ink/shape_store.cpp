#include "plotd/daemon/ink/shape_store.hpp"

#include "plotd/drivers/kit/fill/convex_ring.hpp"

namespace plotd {

std::uint32_t ShapeStore::add(const Polygon& polygon, const Budget& budget) {
    make_room(shapes_, 1, budget);
    if (const std::optional<ConvexRing> ring = ConvexRing::of(polygon)) {
        make_room(convex_corners_, ring->corners.size(), budget);
        shapes_.push_back({static_cast<std::uint32_t>(convex_corners_.size()),
                           static_cast<std::uint32_t>(ring->corners.size()), ring->sense});
        convex_corners_.insert(convex_corners_.end(), ring->corners.begin(), ring->corners.end());
    } else {
        regions_.push_back(std::make_unique<Region>(polygon, budget));
        shapes_.push_back({static_cast<std::uint32_t>(regions_.size() - 1), 0, 0});
    }
    return static_cast<std::uint32_t>(shapes_.size() - 1);
}

Polyline ShapeStore::corners_of(std::uint32_t shape) const {
    const Entry& entry = shapes_[shape];
    return entry.convex_sense == 0
               ? regions_[entry.place]->polygon().rings.points()
               : Polyline(convex_corners_).subspan(entry.place, entry.convex_corners);
}

void ShapeStore::parts_inside(std::uint32_t shape, PagePoint a, PagePoint b,
                              Region::Outline outline, const Budget& budget,
                              Intervals& parts) const {
    const Entry& entry = shapes_[shape];
    if (entry.convex_sense == 0) {
        return regions_[entry.place]->parts_inside(a, b, outline, budget, parts);
    }
    parts.clear();
    const ConvexRing ring{corners_of(shape), entry.convex_sense};
    if (!bounds_of(ring.corners)
             .grown(Region::epsilon)
             .intersection(bounds_of(std::array{a, b}))
             .is_empty()) {
        ring.add_part_inside(a, b, outline, parts);
    }
}

bool ShapeStore::trivially_misses(std::uint32_t shape, PagePoint a, PagePoint b,
                                  const Intervals& parts) const {
    constexpr std::size_t most_parts = 4;
    const Entry& entry = shapes_[shape];
    return entry.convex_sense == 0 && parts.size() <= most_parts &&
           std::ranges::all_of(parts, [&](Interval part) {
               return regions_[entry.place]->is_trivially_outside(between(a, b, part.from),
                                                                  between(a, b, part.to));
           });
}

template <class Test>
bool ShapeStore::all_edges(std::uint32_t shape, Test test) const {
    const auto passes = [&](Polyline ring) {
        for (std::size_t i = 0; i < ring.size(); ++i) {
            const PagePoint next = ring[i + 1 == ring.size() ? 0 : i + 1];
            if (distance(ring[i], next) > Region::epsilon && !test(ring[i], next)) {
                return false;
            }
        }
        return true;
    };
    if (shapes_[shape].convex_sense != 0) {
        return passes(corners_of(shape));
    }
    const Paths& rings = regions_[shapes_[shape].place]->polygon().rings;
    for (std::size_t i = 0; i < rings.size(); ++i) {
        if (!passes(rings[i])) {
            return false;
        }
    }
    return true;
}

// If no edge of `outer` enters `inner`, it is enough to look along the edges of `inner`. Where one
// of those lies on an edge of `outer`, the sides must be compared too, since a shape may just fill
// a hole of `outer`.
bool ShapeStore::contains(std::uint32_t outer, std::uint32_t inner, const Budget& budget) const {
    using Outline = Region::Outline;
    Intervals of_outer;
    Intervals of_inner;
    const auto is_wholly_in_outer = [&](PagePoint a, PagePoint b, Outline outline) {
        parts_inside(outer, a, b, outline, budget, of_outer);
        return of_outer.size() == 1 && of_outer[0] == Interval{};
    };
    const auto agrees_on_side = [&](PagePoint a, PagePoint b, double side) {
        const double step = side * 5 * Region::epsilon / distance(a, b);
        const PagePoint from = sideways(a, a, b, step);
        const PagePoint to = sideways(b, a, b, step);
        parts_inside(inner, from, to, Outline::inside, budget, of_inner);
        parts_inside(outer, from, to, Outline::inside, budget, of_outer);
        std::ranges::for_each(of_outer, [&](Interval part) { subtract(of_inner, part); });
        return of_inner.empty();
    };
    const auto lies_in_outer = [&](PagePoint a, PagePoint b) {
        budget.check();
        return is_wholly_in_outer(a, b, Outline::outside) ||
               (is_wholly_in_outer(a, b, Outline::inside) && agrees_on_side(a, b, 1) &&
                agrees_on_side(a, b, -1));
    };
    const auto misses_inner = [&](PagePoint a, PagePoint b) {
        budget.check();
        parts_inside(inner, a, b, Outline::outside, budget, of_inner);
        return of_inner.empty();
    };
    return all_edges(inner, lies_in_outer) && all_edges(outer, misses_inner);
}

}  // namespace plotd
