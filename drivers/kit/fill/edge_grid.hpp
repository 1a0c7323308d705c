// A grid of a large polygon's edges, which answers for a point or a short segment in a few steps.
#pragma once

#include <array>
#include <boost/container/static_vector.hpp>
#include <optional>

#include "plotd/drivers/kit/page/polygon.hpp"

namespace plotd {

// Each square cell lists the edges that pass through it or near it. The grid declines to answer for
// a crowded cell or a long segment, where a tree does better.
class EdgeGrid {
public:
    using Edge = std::array<PagePoint, 2>;

    using Found = boost::container::static_vector<std::uint32_t, 32>;

    struct Surroundings {
        std::span<const std::uint32_t> edges;  // among them is every edge within the clearance
        int winding_of_others;  // what all other edges add to the point's winding number
    };

    // The edges must form closed rings, and outlive the grid.
    EdgeGrid(std::span<const Edge> edges, const Rect& bounds, double clearance,
             const Budget& budget);

    // Appends, once each, the edges that may come within the clearance of the segment. Returns
    // false if it declines.
    bool find_near(PagePoint a, PagePoint b, Found& found) const;

    // Nothing if it declines.
    std::optional<Surroundings> around(PagePoint p) const;

private:
    struct Cell {
        std::uint32_t start = 0;  // of its list
        int backdrop = 0;  // the winding number at its top, from the edges wholly to its right
    };

    std::size_t column_of(double x) const { return step_of(x - origin_.x, columns_); }
    std::size_t row_of(double y) const { return step_of(y - origin_.y, rows_); }
    std::size_t step_of(double offset, std::size_t steps) const {
        return static_cast<std::uint32_t>(
            std::clamp(offset * cells_a_mm_, 0.0, static_cast<double>(steps - 1)));
    }
    std::span<const std::uint32_t> lists_of(std::size_t row, std::size_t first,
                                            std::size_t last) const {
        return {lists_.data() + cells_[row * columns_ + first].start,
                lists_.data() + cells_[row * columns_ + last + 1].start};
    }

    // Calls visit(row, first column, last column) for each row that the edge comes near.
    template <class Visit>
    void for_each_run(const Edge& edge, Visit visit) const;

    std::span<const Edge> edges_;
    PagePoint origin_;
    double side_;
    double cells_a_mm_;
    double margin_;
    std::size_t columns_;
    std::size_t rows_;
    std::vector<Cell> cells_;  // row by row, and one more to end the last list
    std::vector<std::uint32_t> lists_;
};

}  // namespace plotd
