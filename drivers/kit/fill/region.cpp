#include "plotd/drivers/kit/fill/region.hpp"

#include "plotd/drivers/kit/fill/convex_ring.hpp"
#include "plotd/drivers/kit/fill/edge_index.hpp"

namespace plotd {
namespace {

constexpr std::uint64_t steps_a_search = 24;
constexpr std::uint64_t steps_an_edge = 5;  // that a search finds
constexpr std::uint64_t steps_a_crossing = 14;
constexpr std::uint64_t steps_a_member = 8;
constexpr std::uint64_t steps_a_branch = 400;  // a tree of regions soon outgrows the cache

// Appends points whose convex hull holds the region. A large polygon gives the corners of its box.
void add_corners_of(const Region& region, std::vector<DeepPoint>& corners) {
    constexpr std::size_t most_corners = 64;
    const Polyline points = region.polygon().rings.points();
    if (!points.empty() && points.size() <= most_corners) {
        for (const PagePoint p : points) {
            corners.push_back({p});
        }
        return;
    }
    add_corners(region.bounds().is_empty() ? Rect{} : region.bounds(), corners);
}

}  // namespace

Region::Region(Polygon polygon, const Budget& budget)
    : polygon_(std::move(polygon)), bounds_(bounds_of(polygon_.rings.points())) {
    budget.check();
    // A ring of few edges may still have many points, if they are repeated.
    constexpr std::size_t most_points_unindexed = 64;
    if (const std::optional<ConvexRing> ring = ConvexRing::of(polygon_);
        ring && ring->corners.size() <= most_points_unindexed) {
        convex_sense_ = ring->sense;
    } else {
        budget.spend(sizeof(EdgeIndex) + 64 * polygon_.rings.points().size());
        edges_ = std::make_unique<EdgeIndex>(polygon_, budget);
        band_ = OutlineBand(polygon_, clearance, budget);
    }
}

Region::Region(Kind kind, std::vector<Clip> members)
    : kind_(kind), members_(std::move(members)), bounds_(members_.at(0)->bounds()) {
    for (const Clip& member : members_) {
        nesting_ = std::max(nesting_, member->nesting() + 1);
        bounds_ = kind == Kind::any_of ? bounds_.united(member->bounds())
                                       : bounds_.intersection(member->bounds());
    }
    if (kind == Kind::any_of) {
        const auto corners_of = [&](std::size_t i, std::vector<DeepPoint>& corners) {
            add_corners_of(*members_[i], corners);
        };
        // There are too few members to need a budget.
        member_index_ = std::make_unique<BoxTree>(members_.size(), corners_of, Budget());
    } else {
        innermost_.resize(members_.size());
        std::ranges::transform(members_, innermost_.begin(), &Clip::get);
    }
}

Region::Region(std::vector<Clip> members, std::vector<const Region*> innermost)
    : Region(Kind::all_of, std::move(members)) {
    innermost_ = std::move(innermost);
}

Region::~Region() = default;

void Region::parts_inside(PagePoint a, PagePoint b, Outline outline, const Budget& budget,
                          Intervals& parts) const {
    parts.clear();
    if (bounds_.is_empty() ||
        bounds_.grown(epsilon).intersection(bounds_of(std::array{a, b})).is_empty()) {
        return;
    }
    if (kind_ != Kind::polygon) {
        clip_by_members(a, b, outline, budget, parts);
    } else if (convex_sense_ != 0) {
        ConvexRing{polygon_.rings[0], convex_sense_}.add_part_inside(a, b, outline, parts);
    } else if (const OutlineBand::Side side = band_.side_of(a, b);
               side == OutlineBand::Side::unknown) {
        clip_by_crossings(a, b, outline, budget, parts);
    } else if (side == OutlineBand::Side::inside) {
        parts.emplace_back();
    }
}

bool Region::has_lone_edge_along(PagePoint a, PagePoint b) const {
    return edges_ && edges_->has_lone_edge_along(a, b);
}

bool Region::has_doubled_edge(PagePoint a, PagePoint b, const Budget& budget) const {
    const double length = distance(a, b);
    if (!edges_ || length <= epsilon) {
        return length <= epsilon;
    }
    const auto ahead = [&](PagePoint p) { return ahead_of(a, b, p) / length; };
    std::size_t tried = 0;
    std::size_t alongside = 0;
    edges_->along(a, b, [&](PagePoint from, PagePoint to) {
        ++tried;
        // The part of that edge which lies beside this one.
        Interval beside;
        beside.keep_positive(ahead(from), ahead(to));
        beside.keep_positive(length - ahead(from), length - ahead(to));
        const auto is_near = [&](double share) {
            return std::abs(turn(a, b, between(from, to, share))) <= clearance * length;
        };
        if (!beside.is_empty() && is_near(beside.from) && is_near(beside.to) &&
            (beside.to - beside.from) * distance(from, to) > 2 * clearance) {
            ++alongside;
        }
    });
    budget.spend(steps_a_search + steps_an_edge * tried);
    return alongside != 1;
}

// The second test finds a hole of this region within `inner`.
bool Region::surrounds(const Region& inner, const Budget& budget) const {
    const auto cuts_edges_to = [&](const Region& cutter, const Polygon& cut,
                                   const Intervals& expected) {
        const Polyline points = cut.rings.points();
        Intervals parts = expected;
        cut.for_each_edge([&](std::uint32_t from, std::uint32_t to) {
            budget.check();
            if (parts == expected) {
                cutter.parts_inside(points[from], points[to], Outline::outside, budget, parts);
            }
        });
        return parts == expected;
    };
    return kind_ == Kind::polygon && inner.kind_ == Kind::polygon &&
           bounds_.contains(inner.bounds_) && cuts_edges_to(*this, inner.polygon_, {Interval{}}) &&
           cuts_edges_to(inner, polygon_, {});
}

// The winding number is found once, and then updated at each crossing. Where the segment meets a
// corner, the number is found afresh. That avoids a special case for each way of touching.
void Region::clip_by_crossings(PagePoint a, PagePoint b, Outline outline, const Budget& budget,
                               Intervals& parts) const {
    struct Meeting {
        double share;
        int step;  // of the winding number; 0 at a corner
    };
    std::vector<Meeting> meetings;
    const double length = distance(a, b);
    const auto meet = [&](PagePoint p, int step) {
        const double share = ahead_of(a, b, p) / (length * length);
        if (share * length > epsilon && (1 - share) * length > epsilon) {
            meetings.push_back({share, step});
        }
    };
    Tally tally(budget);
    tally.add(steps_a_search);
    if (length > epsilon) {
        edges_->along(a, b, [&](PagePoint from, PagePoint to) {
            tally.add(steps_an_edge);
            const double at_from = offset_from(a, b, length, from);
            const double at_to = offset_from(a, b, length, to);
            if (at_from == 0) {
                meet(from, 0);
            } else if (at_from * at_to < 0) {
                meet(between(from, to, at_from / (at_from - at_to)), at_from > 0 ? 1 : -1);
            }
        });
    }
    tally.add(steps_a_crossing * meetings.size());
    checked_sort(meetings, budget,
                 [](const Meeting& p, const Meeting& q) { return p.share < q.share; });

    double from = 0;
    EdgeIndex::Winding winding;
    bool is_known = false;
    for (std::size_t i = 0; i <= meetings.size(); ++i) {
        const Meeting next = i < meetings.size() ? meetings[i] : Meeting{1, 0};
        if ((next.share - from) * length > epsilon || i == meetings.size()) {
            if (!is_known) {
                winding = edges_->winding_at(between(a, b, (from + next.share) / 2));
                tally.add(steps_a_search + steps_an_edge * winding.edges_tried);
            }
            is_known = !winding.is_on_outline;
            if (winding.is_on_outline ? outline == Outline::inside
                                      : is_inside(winding.number, polygon_.rule)) {
                append(parts, {from, next.share});
            }
            from = next.share;
        }
        winding.number += next.step;
        is_known &= next.step != 0;
    }
}

void Region::clip_by_members(PagePoint a, PagePoint b, Outline outline, const Budget& budget,
                             Intervals& parts) const {
    Intervals own;
    if (kind_ == Kind::all_of) {
        budget.spend(steps_a_member * innermost_.size());
        innermost_.front()->parts_inside(a, b, outline, budget, parts);
        for (std::size_t i = 1; i < innermost_.size() && !parts.empty(); ++i) {
            innermost_[i]->parts_inside(a, b, outline, budget, own);
            intersect(parts, own);
        }
        return;
    }
    Intervals all;
    Tally tally(budget);
    tally.add(steps_a_search);
    member_index_->along({a, b}, [&](std::size_t i) {
        tally.add(members_[i]->kind_ == Kind::polygon ? 2 * steps_a_member : steps_a_branch);
        members_[i]->parts_inside(a, b, outline, budget, own);
        all.insert(all.end(), own.begin(), own.end());
        return own.empty() || own.front() != Interval{};
    });
    checked_sort(all, budget, [](Interval p, Interval q) { return p.from < q.from; });
    for (const Interval part : all) {
        append(parts, part);
    }
}

}  // namespace plotd
