// A grid of points, which finds those that lie along a segment.
#pragma once

#include <numeric>

#include "plotd/drivers/kit/page/paths.hpp"
#include "plotd/drivers/kit/page/polygon.hpp"

namespace plotd {

// The points of all paths, sorted into square cells.
class PointGrid {
public:
    PointGrid(Polyline points, double tolerance, const Budget& budget)
        : tally_(budget), tolerance_(tolerance), bounds_(bounds_of(points).grown(2 * tolerance)) {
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
    // line through a and b. Where thousands of points are in one place, it leaves some out.
    template <class Visit>
    void along(PagePoint a, PagePoint b, Visit visit) const {
        for_each_run(a, b, [&](const Line& line, std::size_t first, std::size_t end) {
            const std::size_t count = std::min<std::size_t>(starts_[end] - starts_[first],
                                                            (end - first) * most_tried_a_cell);
            scan(line, starts_[first], count, visit);
        });
    }

    // The same, but it leaves out either nothing, or all crowded cells. Returns how many points are
    // in the crowded cells on the way.
    template <class Visit>
    std::size_t along_all(PagePoint a, PagePoint b, bool enters_crowds, Visit visit) const {
        std::size_t in_crowds = 0;
        for_each_run(a, b, [&](const Line& line, std::size_t first, std::size_t end) {
            if (starts_[end] - starts_[first] <= most_in_a_sparse_cell) {
                return scan(line, starts_[first], starts_[end] - starts_[first], visit);
            }
            for (std::size_t cell = first; cell < end; ++cell) {
                in_crowds += is_crowded(cell) ? count_in(cell) : 0;
                if (enters_crowds || !is_crowded(cell)) {
                    scan(line, starts_[cell], count_in(cell), visit);
                }
            }
        });
        return in_crowds;
    }

    // For one of the grid's points.
    bool is_in_crowd(PagePoint p) const { return is_crowded(cell_of(p)); }

private:
    static constexpr std::size_t most_tried_a_cell = 256;
    static constexpr std::uint32_t most_in_a_sparse_cell = 256;

    struct Line {
        PagePoint a;
        PagePoint b;
        double reach;  // the tolerance, times the length
    };

    struct Entry {
        PagePoint point;
        std::uint32_t index;
    };

    // Calls visit(line, first, end) with the cells of each row that the segment passes near.
    template <class Visit>
    void for_each_run(PagePoint a, PagePoint b, Visit visit) const {
        if (a.y > b.y) {
            std::swap(a, b);
        }
        const Line line{a, b, tolerance_ * distance(a, b)};
        const double slope = (b.x - a.x) / std::max(b.y - a.y, 1e-100);
        for (std::size_t row = row_of(a.y - tolerance_), last = row_of(b.y + tolerance_);
             row <= last; ++row) {
            const double top = bounds_.top + static_cast<double>(row) * cell_ - tolerance_;
            const double from = top > a.y ? a.x + (std::min(top, b.y) - a.y) * slope : a.x;
            const double bottom = top + cell_ + 2 * tolerance_;
            const double to = bottom < b.y ? a.x + (std::max(bottom, a.y) - a.y) * slope : b.x;
            visit(line, row * columns_ + column_of(std::min(from, to) - tolerance_),
                  row * columns_ + column_of(std::max(from, to) + tolerance_) + 1);
        }
    }

    template <class Visit>
    void scan(const Line& line, std::size_t first, std::size_t count, Visit& visit) const {
        tally_.add(2 + count / 2);
        for (const Entry& entry : std::span(entries_).subspan(first, count)) {
            if (std::abs(turn(line.a, line.b, entry.point)) <= line.reach) {
                tally_.add(12);
                visit(entry.index);
            }
        }
    }

    std::size_t count_in(std::size_t cell) const { return starts_[cell + 1] - starts_[cell]; }
    bool is_crowded(std::size_t cell) const { return count_in(cell) > most_in_a_sparse_cell; }

    std::size_t column_of(double x) const {
        return static_cast<std::size_t>((x - bounds_.left) / cell_);
    }
    std::size_t row_of(double y) const {
        return static_cast<std::size_t>((y - bounds_.top) / cell_);
    }
    std::size_t cell_of(PagePoint p) const { return row_of(p.y) * columns_ + column_of(p.x); }

    mutable Tally tally_;  // of the searches
    double tolerance_;
    Rect bounds_;
    double cell_;
    std::size_t columns_;
    std::vector<std::uint32_t> starts_;
    std::vector<Entry> entries_;
};

}  // namespace plotd
