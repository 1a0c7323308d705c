#include "plotd/drivers/kit/fill/region.hpp"

namespace plotd {
namespace {

constexpr std::size_t most_edges_unindexed = 24;

// How far p is to the right of the line, or 0 within a hair of it.
double offset_from(PagePoint a, PagePoint b, double length, PagePoint p) {
    const double offset = turn(a, b, p) / length;
    return std::abs(offset) > Region::hair ? offset : 0;
}

// For a convex ring that goes round once: 1 if every corner is to the right of every edge, and −1
// if to the left. 0 for any other ring.
double convex_sense(const std::vector<std::array<PagePoint, 2>>& edges) {
    bool has_left = false;
    bool has_right = false;
    for (const auto& edge : edges) {
        if (std::ranges::count(edges, edge[0], [](const auto& other) { return other[0]; }) > 1) {
            return 0;
        }
        for (const auto& other : edges) {
            const double offset =
                offset_from(edge[0], edge[1], distance(edge[0], edge[1]), other[0]);
            has_left |= offset < 0;
            has_right |= offset > 0;
        }
    }
    return has_left == has_right ? 0 : (has_right ? 1 : -1);
}

}  // namespace

Region::Region(Polygon polygon, const Budget& budget)
    : polygon_(std::move(polygon)), bounds_(bounds_of(polygon_.rings.points())) {
    const Polyline points = polygon_.rings.points();
    edges_.reserve(points.size());
    polygon_.for_each_edge([&](std::uint32_t from, std::uint32_t to) {
        budget.check();
        if (distance(points[from], points[to]) > hair) {
            edges_.push_back({points[from], points[to]});
        }
    });
    if (polygon_.rings.size() == 1 && edges_.size() <= most_edges_unindexed) {
        convex_sense_ = convex_sense(edges_);
    }
    if (convex_sense_ == 0) {
        std::vector<Box> boxes;
        boxes.reserve(edges_.size());
        for (const auto& edge : edges_) {
            budget.check();
            boxes.push_back(Box::around(bounds_of(edge)));
        }
        index_ = BoxTree(std::move(boxes), budget);
    }
}

Region::Region(Kind kind, std::vector<Clip> members)
    : kind_(kind), members_(std::move(members)), bounds_(members_.at(0)->bounds()) {
    std::vector<Box> boxes;
    for (const Clip& member : members_) {
        nesting_ = std::max(nesting_, member->nesting() + 1);
        bounds_ = kind == Kind::any_of ? bounds_.united(member->bounds())
                                       : bounds_.intersection(member->bounds());
        boxes.push_back(Box::around(member->bounds()));
    }
    index_ = BoxTree(std::move(boxes), Budget());  // there are few members
}

void Region::parts_inside(PagePoint a, PagePoint b, Outline outline, const Budget& budget,
                          Intervals& parts) const {
    parts.clear();
    if (bounds_.is_empty() ||
        bounds_.grown(hair).intersection(bounds_of(std::array{a, b})).is_empty()) {
        return;
    }
    if (kind_ != Kind::polygon) {
        clip_by_members(a, b, outline, budget, parts);
    } else if (convex_sense_ != 0) {
        clip_convex(a, b, outline, parts);
    } else {
        clip_by_crossings(a, b, outline, budget, parts);
    }
}

// Cyrus–Beck.
void Region::clip_convex(PagePoint a, PagePoint b, Outline outline, Intervals& parts) const {
    Interval part;
    for (const auto& [from, to] : edges_) {
        const double length = convex_sense_ * distance(from, to);
        const double at_a = offset_from(from, to, length, a);
        const double at_b = offset_from(from, to, length, b);
        part.keep_positive(at_a, at_b);
        if (part.is_empty() || (at_a == 0 && at_b == 0 && outline == Outline::outside)) {
            return;
        }
    }
    parts.push_back(part);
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
        budget.check();
        const double share =
            ((p.x - a.x) * (b.x - a.x) + (p.y - a.y) * (b.y - a.y)) / (length * length);
        if (share * length > hair && (1 - share) * length > hair) {
            meetings.push_back({share, step});
        }
    };
    if (length > hair) {
        index_.along(a, b, BoxTree::any_depth, [&](std::size_t i) {
            const auto [from, to] = edges_[i];
            const double at_from = offset_from(a, b, length, from);
            const double at_to = offset_from(a, b, length, to);
            if (at_from == 0) {
                meet(from, 0);
            } else if (at_from * at_to < 0) {
                meet(between(from, to, at_from / (at_from - at_to)), at_from > 0 ? 1 : -1);
            }
            return true;
        });
    }
    checked_sort(meetings, budget,
                 [](const Meeting& p, const Meeting& q) { return p.share < q.share; });

    double from = 0;
    Winding winding;
    bool is_known = false;
    for (std::size_t i = 0; i <= meetings.size(); ++i) {
        const Meeting next = i < meetings.size() ? meetings[i] : Meeting{1, 0};
        if ((next.share - from) * length > hair || i == meetings.size()) {
            budget.check();
            winding = is_known ? winding : winding_at(between(a, b, (from + next.share) / 2));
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

// Counts the edges that cross a ray from p to the right.
Region::Winding Region::winding_at(PagePoint p) const {
    Winding winding;
    index_.along(p, {std::max(p.x, bounds_.right), p.y}, BoxTree::any_depth, [&](std::size_t i) {
        const auto [from, to] = edges_[i];
        if ((from.y <= p.y) != (to.y <= p.y) && (turn(from, to, p) > 0) == (to.y > from.y)) {
            winding.number += to.y > from.y ? 1 : -1;
        }
        winding.is_on_outline = squared_distance(p, nearest_on_segment(p, from, to)) <= hair * hair;
        return !winding.is_on_outline;
    });
    return winding;
}

void Region::clip_by_members(PagePoint a, PagePoint b, Outline outline, const Budget& budget,
                             Intervals& parts) const {
    Intervals own;
    if (kind_ == Kind::all_of) {
        members_.front()->parts_inside(a, b, outline, budget, parts);
        for (std::size_t i = 1; i < members_.size() && !parts.empty(); ++i) {
            members_[i]->parts_inside(a, b, outline, budget, own);
            intersect(parts, own);
        }
        return;
    }
    Intervals all;
    index_.along(a, b, BoxTree::any_depth, [&](std::size_t i) {
        members_[i]->parts_inside(a, b, outline, budget, own);
        all.insert(all.end(), own.begin(), own.end());
        return true;
    });
    checked_sort(all, budget, [](Interval p, Interval q) { return p.from < q.from; });
    for (const Interval part : all) {
        append(parts, part);
    }
}

}  // namespace plotd
