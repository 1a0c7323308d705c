#include "plotd/drivers/kit/route/overlaps.hpp"

#include <numeric>

#include "plotd/drivers/kit/page/intervals.hpp"
#include "plotd/drivers/kit/page/polygon.hpp"

namespace plotd {
namespace {

// Where thousands of segments meet in one place, they are not all tried against each other.
constexpr std::size_t most_tried_a_cell = 256;

// A segment can be paired with hundreds of others, so pairs count towards gathered-vertices. The
// first million pairs are free, which spares small drawings under a low limit.
constexpr std::size_t pairs_a_vertex = 4;
constexpr std::size_t free_pairs = 1'000'000;

// The points of all paths, sorted into square cells.
class PointGrid {
public:
    PointGrid(Polyline points, double tolerance, const Budget& budget)
        : tolerance_(tolerance), bounds_(bounds_of(points).grown(2 * tolerance)) {
        const double cells = static_cast<double>(points.size()) / 2 + 1;
        cell_ = std::max({std::sqrt(bounds_.width() * bounds_.height() / cells),
                          std::max(bounds_.width(), bounds_.height()) / cells, 2 * tolerance});
        columns_ = column_of(bounds_.right) + 1;
        starts_ = filled_vector<std::uint32_t>(columns_ * (row_of(bounds_.bottom) + 1) + 2, budget);
        for (const PagePoint p : points) {
            budget.check();
            ++starts_[cell_of(p) + 2];
        }
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        entries_ = filled_vector<Entry>(points.size(), budget);
        for (std::uint32_t i = 0; i < points.size(); ++i) {
            budget.check();
            entries_[starts_[cell_of(points[i]) + 1]++] = {points[i], i};
        }
    }

    // Calls visit(index) for each point that is near the segment, and within the tolerance of the
    // line through a and b.
    template <class Visit>
    void along(PagePoint a, PagePoint b, Visit visit) const {
        if (a.y > b.y) {
            std::swap(a, b);
        }
        const double reach = tolerance_ * distance(a, b);
        const double slope = (b.x - a.x) / std::max(b.y - a.y, 1e-100);
        for (std::size_t row = row_of(a.y - tolerance_), last = row_of(b.y + tolerance_);
             row <= last; ++row) {
            const double top = bounds_.top + static_cast<double>(row) * cell_ - tolerance_;
            const double from = top > a.y ? a.x + (std::min(top, b.y) - a.y) * slope : a.x;
            const double bottom = top + cell_ + 2 * tolerance_;
            const double to = bottom < b.y ? a.x + (std::max(bottom, a.y) - a.y) * slope : b.x;
            const std::size_t first = row * columns_ + column_of(std::min(from, to) - tolerance_);
            const std::size_t end = row * columns_ + column_of(std::max(from, to) + tolerance_) + 1;
            const std::size_t count = std::min<std::size_t>(starts_[end] - starts_[first],
                                                            (end - first) * most_tried_a_cell);
            for (const Entry& entry : std::span(entries_).subspan(starts_[first], count)) {
                if (std::abs(turn(a, b, entry.point)) <= reach) {
                    visit(entry.index);
                }
            }
        }
    }

private:
    struct Entry {
        PagePoint point;
        std::uint32_t index;
    };

    std::size_t column_of(double x) const {
        return static_cast<std::size_t>((x - bounds_.left) / cell_);
    }
    std::size_t row_of(double y) const {
        return static_cast<std::size_t>((y - bounds_.top) / cell_);
    }
    std::size_t cell_of(PagePoint p) const { return row_of(p.y) * columns_ + column_of(p.x); }

    double tolerance_;
    Rect bounds_;
    double cell_;
    std::size_t columns_;
    std::vector<std::uint32_t> starts_;
    std::vector<Entry> entries_;
};

// The parts that stay of each segment. They are kept in flat arrays, because freeing millions of
// small ones would hold up a job that is called off.
class KeptParts {
public:
    // Segments are added in rising order.
    void add(std::uint32_t segment, const Intervals& parts, const Budget& budget) {
        make_room(slot_of_, segment + 1 - slot_of_.size(), budget);
        make_room(parts_, parts.size(), budget);
        slot_of_.resize(segment + 1);
        slot_of_[segment] = static_cast<std::uint32_t>(ends_.size() - 1);
        parts_.insert(parts_.end(), parts.begin(), parts.end());
        ends_.push_back(parts_.size());
    }

    // A segment that was not added stays whole. Valid until the next add().
    std::span<const Interval> of(std::uint32_t segment) const {
        const std::uint32_t slot = segment < slot_of_.size() ? slot_of_[segment] : 0;
        return std::span(parts_).subspan(ends_[slot], ends_[slot + 1] - ends_[slot]);
    }

private:
    std::vector<std::uint32_t> slot_of_;   // slot 0 holds the whole segment
    std::vector<std::size_t> ends_{0, 1};  // of each slot in parts_, after a leading 0
    Intervals parts_{Interval{}};
};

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
