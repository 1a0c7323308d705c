#include "plotd/daemon/pipeline/stroker.hpp"

#include <numbers>

#include "plotd/drivers/kit/page/polygon.hpp"

namespace plotd {
namespace {

// A knot, with the directions of length 1 in which the stroke arrives and leaves.
struct Bend {
    Knot knot;
    double room = 0;  // half of the shorter segment beside it
};

PagePoint unit(PagePoint way) {
    const double length = std::hypot(way.x, way.y);
    return {way.x / length, way.y / length};
}

// A curve that hooks at its very end is no wider for that. Where two curves meet in a bend that is
// tighter than the stroke is wide, their true direction would open a slit beyond the bend's centre.
PagePoint direction_along(PagePoint from, PagePoint to, PagePoint tangent, bool has_cap) {
    const PagePoint chord = unit({to.x - from.x, to.y - from.y});
    const bool is_tight = 2 * std::abs(turn({}, chord, unit(tangent))) > 0.9 * distance(from, to);
    return ahead_of({}, chord, unit(tangent)) > 0.9 && (has_cap || !is_tight) ? unit(tangent)
                                                                              : chord;
}

class Stroker {
public:
    Stroker(const StrokeShape& shape, double tolerance, Paths& rings, const Budget& budget)
        : shape_(shape),
          tolerance_(std::clamp(tolerance, 1e-7, 0.02)),
          rings_(rings),
          tally_(budget) {}

    void begin_ring() { action_ = Action::move; }

    // Goes round the end, from the left side to the right.
    void cap(PagePoint at, PagePoint way) {
        add(at, left_of(way));
        if (shape_.cap == StrokeShape::Cap::round) {
            sweep(at, left_of(way), std::numbers::pi);
        } else if (shape_.cap == StrokeShape::Cap::square) {
            add(at, {way.x + way.y, way.y - way.x});
            add(at, {way.x - way.y, way.y + way.x});
        }
        add(at, {-way.y, way.x});
    }

    // On the left side. On the inside of a bend that is too tight for the two sides to meet, the
    // ring goes by way of the knot, so that each segment's rectangle is still wound round.
    void join(const Bend& bend) {
        const auto& [at, is_smooth, arrives, leaves] = bend.knot;
        const double sine = turn({}, arrives, leaves);
        const double cosine = ahead_of({}, arrives, leaves);
        const PagePoint before = left_of(arrives);
        const PagePoint after = left_of(leaves);
        const double mitre = std::sqrt(2 / std::max(1 + cosine, 1e-18));
        const StrokeShape::Join kind = is_smooth ? StrokeShape::Join::round : shape_.join;
        const bool meets = sine < 0 ? -sine <= bend.room * (1 + cosine) || 1 - cosine < 1e-9
                                    : mitre < 1 + tolerance_ || (kind == StrokeShape::Join::mitre &&
                                                                 mitre <= shape_.mitre_limit);
        if (meets && 1 + cosine > 1e-9) {
            return add(at,
                       {(before.x + after.x) / (1 + cosine), (before.y + after.y) / (1 + cosine)});
        }
        add(at, before);
        if (sine < 0) {
            add(at, {});
        } else if (kind == StrokeShape::Join::round) {
            sweep(at, before, std::atan2(std::abs(sine), cosine));
        }
        add(at, after);
    }

private:
    static PagePoint left_of(PagePoint way) { return {way.y, -way.x}; }

    void add(PagePoint at, PagePoint offset) {
        tally_.add(2 * sizeof(PagePoint));
        rings_.add(std::exchange(action_, Action::draw), {at.x + offset.x, at.y + offset.y});
    }

    // The points between the two ends of an arc.
    void sweep(PagePoint centre, PagePoint from, double angle) {
        const int pieces = static_cast<int>(angle / (2 * std::acos(1 - tolerance_))) + 1;
        const double start = std::atan2(from.y, from.x);
        for (int i = 1; i < pieces; ++i) {
            const double heading = start + angle * i / pieces;
            add(centre, {std::cos(heading), std::sin(heading)});
        }
    }

    const StrokeShape& shape_;
    double tolerance_;
    Paths& rings_;
    Tally tally_;
    Action action_ = Action::move;
};

std::vector<Bend> bends_of(const std::vector<Knot>& knots, bool is_closed) {
    std::vector<Bend> bends;
    bends.reserve(knots.size());
    for (const Knot& knot : knots) {
        bends.push_back({knot, 1e300});
    }
    for (std::size_t i = 1; i < bends.size(); ++i) {
        Knot& from = bends[i - 1].knot;
        Knot& to = bends[i].knot;
        from.leaves = direction_along(from.at, to.at, from.leaves, !is_closed && i == 1);
        to.arrives =
            direction_along(from.at, to.at, to.arrives, !is_closed && i + 1 == bends.size());
        bends[i].room = distance(from.at, to.at) / 2;
        bends[i - 1].room = std::min(bends[i - 1].room, bends[i].room);
    }
    return bends;
}

void turn_round(std::vector<Bend>& bends) {
    std::ranges::reverse(bends);
    for (Bend& bend : bends) {
        const Knot old = bend.knot;
        bend.knot.arrives = {-old.leaves.x, -old.leaves.y};
        bend.knot.leaves = {-old.arrives.x, -old.arrives.y};
    }
}

}  // namespace

// The right side is the left side of the way back.
void add_stroke_outline(const std::vector<Knot>& knots, const StrokeShape& shape, double tolerance,
                        Paths& rings, const Budget& budget) {
    Stroker stroker(shape, tolerance, rings, budget);
    if (knots.size() == 1) {
        stroker.cap(knots[0].at, {1, 0});
        return stroker.cap(knots[0].at, {-1, 0});
    }
    const bool is_closed =
        !shape.is_open && knots.size() > 2 && distance(knots.front().at, knots.back().at) < 1e-5;
    std::vector<Bend> bends = bends_of(knots, is_closed);
    if (is_closed) {
        bends.front().knot.arrives = bends.back().knot.arrives;
        bends.front().room = std::min(bends.front().room, bends.back().room);
        bends.pop_back();
    }
    for (int side = 0; side < 2; ++side, turn_round(bends)) {
        const std::size_t ends = is_closed ? 0 : 1;
        for (std::size_t i = ends; i + ends < bends.size(); ++i) {
            stroker.join(bends[i]);
        }
        if (is_closed) {
            stroker.begin_ring();
        } else {
            stroker.cap(bends.back().knot.at, bends.back().knot.arrives);
        }
    }
}

}  // namespace plotd
