#include "plotd/drivers/kit/route/overlaps.hpp"

#include "plotd/drivers/kit/route/kept_parts.hpp"
#include "plotd/drivers/kit/spatial/point_grid.hpp"

namespace plotd {
namespace {

// A segment can be paired with hundreds of others, so pairs count towards gathered-vertices. The
// first million pairs are free, which spares small drawings under a low limit.
constexpr std::size_t pairs_a_vertex = 4;
constexpr std::size_t free_pairs = 1'000'000;

// A segment is known by the index of its end among the points.
class OverlapFinder {
public:
    OverlapFinder(const Paths& paths, double tolerance, const Budget& budget)
        : points_(paths.points()),
          tolerance_(tolerance),
          budget_(budget),
          ends_segment_(points_.size() + 1, 1) {
        for (std::size_t i = 0; i < paths.size(); ++i) {
            ends_segment_[paths[i].data() - points_.data()] = 0;
        }
        ends_segment_.back() = 0;
    }

    // Finds the parts that stay of each overlapped segment. Only a part that stays can cover a
    // later segment. Otherwise each line in a run of close lines would remove the next, and only
    // the first would be left.
    KeptParts find() const {
        KeptParts kept;
        Intervals parts;
        const auto pairs = overlapping_pairs();
        for (std::size_t i = 0; i < pairs.size();) {
            const std::uint32_t later = pairs[i].first;
            parts.assign(1, Interval{});
            for (; i < pairs.size() && pairs[i].first == later; ++i) {
                budget_.check();
                const std::uint32_t earlier = pairs[i].second;
                for (const Interval cover : kept.of(earlier)) {
                    subtract(parts, covered_by(later, point_on(earlier, cover.from),
                                               point_on(earlier, cover.to)));
                }
            }
            kept.add(later, parts, budget_);
        }
        return kept;
    }

    PagePoint point_on(std::size_t segment, double share) const {
        return share == 1 ? points_[segment]
                          : between(points_[segment - 1], points_[segment], share);
    }

private:
    // Gives sorted pairs of (later, earlier) segments. If two segments overlap, one of them has an
    // end on the other, so only the ends are searched.
    std::vector<std::pair<std::uint32_t, std::uint32_t>> overlapping_pairs() const {
        const PointGrid grid(points_, tolerance_, budget_);
        std::vector<std::pair<std::uint32_t, std::uint32_t>> pairs;
        for (std::uint32_t own = 1; own < points_.size(); ++own) {
            if (ends_segment_[own] == 0 || points_[own - 1] == points_[own]) {
                continue;
            }
            budget_.check();
            budget_.check_gathered(
                (std::max(pairs.size(), free_pairs) - free_pairs) / pairs_a_vertex,
                "the search for overlapping lines");
            make_room(pairs, most_tried_a_cell, budget_);
            std::size_t room = most_tried_a_cell;
            grid.along(points_[own - 1], points_[own], [&](std::uint32_t point) {
                for (const std::uint32_t other : {point, point + 1}) {
                    const auto [earlier, later] = std::minmax(own, other);
                    if (other != own && room > 0 && ends_segment_[other] != 0 &&
                        !covered_by(later, points_[earlier - 1], points_[earlier]).is_empty()) {
                        pairs.emplace_back(later, earlier);
                        --room;
                    }
                }
            });
        }
        checked_sort(pairs, budget_);
        pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
        return pairs;
    }

    Interval covered_by(std::size_t segment, PagePoint from, PagePoint to) const {
        constexpr Interval none{0, 0};
        const PagePoint a = points_[segment - 1];
        const PagePoint b = points_[segment];
        const double squared = squared_distance(a, b);
        const double across = turn(a, b, to) - turn(a, b, from);
        const double along = (b.x - a.x) * (to.x - from.x) + (b.y - a.y) * (to.y - from.y);
        if (std::abs(across) >= 0.1 * std::abs(along)) {
            return none;
        }
        const double start =
            ((from.x - a.x) * (b.x - a.x) + (from.y - a.y) * (b.y - a.y)) / squared;
        const double end = start + along / squared;
        const Interval part{std::max(0.0, std::min(start, end)),
                            std::min(1.0, std::max(start, end))};
        const double length = std::sqrt(squared);
        const auto is_near = [&](double share) {
            return std::abs(turn(a, b, from) + across * (share - start) / (end - start)) <=
                   tolerance_ * length;
        };
        const bool is_more_than_a_touch =
            (part.to - part.from) * length > std::min(2 * tolerance_, length / 2);
        return is_more_than_a_touch && is_near(part.from) && is_near(part.to) ? part : none;
    }

    Polyline points_;
    double tolerance_;
    const Budget& budget_;
    std::vector<char> ends_segment_;  // for each point, and one more
};

}  // namespace

Paths without_overlaps(const Paths& paths, double tolerance, const Budget& budget) {
    const OverlapFinder finder(paths, tolerance, budget);
    const KeptParts kept = finder.find();
    Paths result;
    result.make_room_for(paths.points().size(), paths.size(), budget);
    std::uint32_t segment = 0;
    for (std::size_t i = 0; i < paths.size(); ++i, ++segment) {
        bool is_connected = false;
        for (std::size_t j = 1; j < paths[i].size(); ++j) {
            budget.check();
            ++segment;
            const bool was_connected = std::exchange(is_connected, false);
            for (const Interval part : kept.of(segment)) {
                const PagePoint from = finder.point_on(segment, part.from);
                const PagePoint to = finder.point_on(segment, part.to);
                if (part != Interval{} && distance(from, to) < tolerance) {
                    continue;
                }
                result.make_room_for(2, 1, budget);
                if (part.from > 0 || !was_connected) {
                    result.move(from);
                }
                result.draw(to);
                is_connected = part.to == 1;
            }
        }
    }
    return result;
}

}  // namespace plotd
