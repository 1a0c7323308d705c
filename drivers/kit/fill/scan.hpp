// Scan conversion by edge table and active edge list, for pixels and for hatch lines alike.
#pragma once

#include <algorithm>

#include "plotd/drivers/kit/page/polygon.hpp"

namespace plotd {

// Works on a grid whose rows and columns lie at whole numbers. A grid point on a polygon's left or
// top edge is inside. A point on its right or bottom edge is outside. An edge's x is always worked
// out from its top end. So two polygons that share an edge get the same bits, and neither overlap
// nor leave a gap.
class ScanConverter {
public:
    struct Edge {
        double x;  // on the present row
        PagePoint top;
        double slope;
        int end_row;
        int winding;
        std::uint32_t top_index;  // among the polygon's points
        std::uint32_t bottom_index;

        double x_at(int row) const { return top.x + (row - top.y) * slope; }
    };

    struct Range {
        int first;
        int end;

        // The first whole number that is not below `place`, clamped to this range.
        int ceiling(double place) const {
            const double inside = std::min<double>(std::max<double>(place, first), end);
            const auto whole = static_cast<int>(inside);
            return whole + (whole < inside ? 1 : 0);
        }
    };

    // The budget is checked on each row.
    explicit ScanConverter(const Budget& budget) : budget_(budget) {}

    template <class ToGrid>
    void load(const Polygon& polygon, Range rows, ToGrid to_grid) {
        polygon_ = &polygon;
        rows_ = rows;
        points_.resize(polygon.rings.points().size());
        std::ranges::transform(polygon.rings.points(), points_.begin(), to_grid);
    }

    // The polygon's points, in grid coordinates.
    Polyline points() const { return points_; }

    // The share of the way from an edge's top end to its bottom end at which it crosses the row.
    double share_at(const Edge& crossed, int row) const {
        return (row - crossed.top.y) / (points_[crossed.bottom_index].y - crossed.top.y);
    }

    // How often the edges cross rows.
    std::uint64_t crossings() const;

    // Calls visit(row, left edge, right edge) for each span, from the top and from the left.
    template <class Visit>
    void spans(Visit visit) {
        if (!walk_monotone(visit)) {
            for (start(); advance();) {
                visit_sorted(visit);
            }
        }
    }

    // Calls visit(row, first column, end column). A row's columns are shifted by shift(row).
    template <class Shift, class Visit>
    void pixels(Range columns, Shift shift, Visit visit) {
        const auto visit_span = [&](int row, const Edge& left, const Edge& right) {
            const int first = columns.ceiling(left.x - shift(row));
            const int end = columns.ceiling(right.x - shift(row));
            if (first < end) {
                visit(row, first, end);
            }
        };
        if (walk_monotone(visit_span)) {
            return;
        }
        const Rect bounds = bounds_of(points_);
        const Range reach{columns.ceiling(bounds.left - 1), columns.ceiling(bounds.right + 1)};
        for (start(); advance();) {
            if (active_.size() < 16 || std::ssize(active_) < (reach.end - reach.first) / 32) {
                visit_sorted(visit_span);
            } else {
                visit_counted(reach, shift(row_), visit);
            }
        }
    }

private:
    Edge edge(std::uint32_t top, std::uint32_t bottom, int winding) const {
        const PagePoint a = points_[top];
        const PagePoint b = points_[bottom];
        return {0,   a,     (b.x - a.x) / std::max(b.y - a.y, 1e-200), rows_.ceiling(b.y), winding,
                top, bottom};
    }

    void start();
    bool advance();
    void sort_active();

    template <class Visit>
    void visit_sorted(Visit& visit) {
        sort_active();
        int winding = 0;
        const Edge* left = nullptr;
        for (const Edge& crossed : active_) {
            winding += crossed.winding;
            if (is_inside(winding, polygon_->rule)) {
                left = left == nullptr ? &crossed : left;
            } else if (left != nullptr) {
                visit(row_, *std::exchange(left, nullptr), crossed);
            }
        }
    }

    // When a row has many edges, it is faster to add each edge's winding to its column and sum
    // along the row than to sort the edges.
    template <class Visit>
    void visit_counted(Range reach, double shift, Visit& visit) {
        steps_.assign(static_cast<std::size_t>(reach.end - reach.first) + 1, 0);
        for (const Edge& crossed : active_) {
            steps_[reach.ceiling(crossed.x - shift) - reach.first] += crossed.winding;
        }
        int winding = 0;
        int first = 0;
        for (int column = reach.first; column <= reach.end; ++column) {
            const bool was_inside = is_inside(winding, polygon_->rule);
            winding += steps_[column - reach.first];
            if (was_inside && !is_inside(winding, polygon_->rule)) {
                visit(row_, first, column);
            }
            first = was_inside ? first : column;
        }
    }

    // Scans a ring that goes down once and up once, as a convex ring does. Such a ring has two
    // edges on each row, and needs no table. Returns false for any other polygon.
    template <class Visit>
    bool walk_monotone(Visit& visit) const {
        const std::optional<std::array<std::uint32_t, 2>> extremes = monotone_extremes();
        if (!extremes) {
            return false;
        }
        const auto last = static_cast<std::uint32_t>(points_.size() - 1);
        const auto [top, bottom] = *extremes;
        Edge forwards{.end_row = rows_.first, .bottom_index = top};
        Edge backwards = forwards;
        const int end = rows_.ceiling(points_[bottom].y);
        for (int row = rows_.ceiling(points_[top].y); row < end; ++row) {
            budget_.check();
            while (forwards.end_row <= row) {
                const std::uint32_t at = forwards.bottom_index;
                forwards = edge(at, at == last ? 0 : at + 1, 1);
            }
            while (backwards.end_row <= row) {
                const std::uint32_t at = backwards.bottom_index;
                backwards = edge(at, at == 0 ? last : at - 1, -1);
            }
            forwards.x = forwards.x_at(row);
            backwards.x = backwards.x_at(row);
            if (forwards.x < backwards.x) {
                visit(row, forwards, backwards);
            } else {
                visit(row, backwards, forwards);
            }
        }
        return true;
    }

    // The indices of the top and bottom points of such a ring. Nothing for any other polygon.
    std::optional<std::array<std::uint32_t, 2>> monotone_extremes() const;

    Budget budget_;
    const Polygon* polygon_ = nullptr;
    Range rows_{};
    std::vector<PagePoint> points_;

    std::vector<Edge> table_;                  // by first row
    std::vector<std::uint32_t> ends_of_rows_;  // in the table, from first_row_ on
    int first_row_ = 0;
    int row_ = 0;
    std::size_t next_ = 0;
    std::vector<Edge> active_;
    std::vector<int> steps_;
};

}  // namespace plotd
