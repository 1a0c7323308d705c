#include "plotd/drivers/kit/fill/edge_grid.hpp"

namespace plotd {
namespace {

constexpr std::size_t most_in_a_cell = 48;
constexpr double longest_searched = 12;  // in cells

// Positive only if all of `other` is on one side of the line through `edge`, by more than `margin`.
double gap_beside(const EdgeGrid::Edge& edge, const EdgeGrid::Edge& other, double margin) {
    const auto& [a, b] = edge;
    const double first = turn(a, b, other[0]);
    const double last = turn(a, b, other[1]);
    return std::abs(first + last) - std::abs(first - last) -
           2 * margin * (std::abs(b.x - a.x) + std::abs(b.y - a.y));
}

// Gives no more cells than edges, and puts the average edge in only a few cells.
double side_for(std::span<const EdgeGrid::Edge> edges, const Rect& bounds) {
    constexpr double cells_an_edge = 3;
    double travel = 0;
    for (const auto& [from, to] : edges) {
        travel += std::abs(to.x - from.x) + std::abs(to.y - from.y);
    }
    const auto count = static_cast<double>(edges.size());
    return std::max({std::sqrt(2 * bounds.width() * bounds.height() / count),
                     2 * (bounds.width() + bounds.height()) / count,
                     travel / (cells_an_edge * count)});
}

}  // namespace

template <class Visit>
void EdgeGrid::for_each_run(const Edge& edge, Visit visit) const {
    const auto [a, b] = edge[0].y <= edge[1].y ? edge : Edge{edge[1], edge[0]};
    const double slope = (b.x - a.x) / std::max(b.y - a.y, 1e-100);
    const std::size_t last = row_of(b.y + margin_);
    for (std::size_t row = row_of(a.y - margin_); row <= last; ++row) {
        const double top = origin_.y + static_cast<double>(row) * side_ - margin_;
        const double bottom = top + side_ + 2 * margin_;
        const double from = top > a.y ? a.x + (std::min(top, b.y) - a.y) * slope : a.x;
        const double to = bottom < b.y ? a.x + (std::max(bottom, a.y) - a.y) * slope : b.x;
        visit(row, column_of(std::min(from, to) - margin_),
              column_of(std::max(from, to) + margin_));
    }
}

// The lists are made by a counting sort.
EdgeGrid::EdgeGrid(std::span<const Edge> edges, const Rect& bounds, double clearance,
                   const Budget& budget)
    : edges_(edges),
      origin_{bounds.left, bounds.top},
      side_(std::max(side_for(edges, bounds), 16 * clearance)),
      cells_a_mm_(1 / side_),
      margin_(2 * clearance + side_ / 1024),
      columns_(static_cast<std::size_t>(bounds.width() / side_) + 1),
      rows_(static_cast<std::size_t>(bounds.height() / side_) + 1),
      cells_(filled_vector<Cell>(columns_ * rows_ + 1, budget)) {
    for (const Edge& edge : edges) {
        budget.check();
        const std::size_t from_row = row_of(edge[0].y);
        const std::size_t to_row = row_of(edge[1].y);
        for_each_run(edge, [&](std::size_t row, std::size_t first, std::size_t last) {
            for (std::size_t column = first; column <= last; ++column) {
                ++cells_[row * columns_ + column].start;
            }
            if (first > 0) {
                cells_[row * columns_ + first - 1].backdrop +=
                    (from_row < row ? 1 : 0) - (to_row < row ? 1 : 0);
            }
        });
    }
    for (std::size_t row = 0; row < rows_; ++row) {
        budget.check();
        for (std::size_t column = columns_ - 1; column > 0; --column) {
            cells_[row * columns_ + column - 1].backdrop +=
                cells_[row * columns_ + column].backdrop;
        }
    }
    std::uint32_t listed = 0;
    for (Cell& cell : cells_) {
        cell.start = listed += cell.start;
    }
    lists_ = filled_vector<std::uint32_t>(listed, budget);
    for (std::uint32_t i = 0; i < edges.size(); ++i) {
        budget.check();
        for_each_run(edges[i], [&](std::size_t row, std::size_t first, std::size_t last) {
            for (std::size_t column = first; column <= last; ++column) {
                lists_[--cells_[row * columns_ + column].start] = i;
            }
        });
    }
}

bool EdgeGrid::find_near(PagePoint a, PagePoint b, Found& found) const {
    if (!(std::abs(b.x - a.x) + std::abs(b.y - a.y) <= longest_searched * side_)) {
        return false;
    }
    const Edge segment{a, b};
    bool is_crowded = false;
    for_each_run(segment, [&](std::size_t row, std::size_t first, std::size_t last) {
        const std::span<const std::uint32_t> list = lists_of(row, first, last);
        is_crowded |= list.size() > most_in_a_cell * (last - first + 1);
        for (std::size_t i = 0; i < list.size() && !is_crowded; ++i) {
            __builtin_prefetch(&edges_[list[i]]);  // so that the cache misses overlap
        }
        for (std::size_t i = 0; i < list.size() && !is_crowded; ++i) {
            const Edge& edge = edges_[list[i]];
            const double gap =
                std::max(gap_beside(edge, segment, margin_), gap_beside(segment, edge, margin_));
            if (gap <= 0 && std::ranges::find(found, list[i]) == found.end()) {
                found.push_back(list[i]);
                is_crowded = found.size() == Found::static_capacity;
            }
        }
    });
    return !is_crowded;
}

// Between the top of the cell and p, the edges to the right change the backdrop only at their ends.
// Where two of those edges join, the changes cancel. Any other end is also an end of one of the
// cell's own edges, so the cell's list is enough to find it.
std::optional<EdgeGrid::Surroundings> EdgeGrid::around(PagePoint p) const {
    const std::size_t row = row_of(p.y);
    const std::size_t column = column_of(p.x);
    const std::span<const std::uint32_t> list = lists_of(row, column, column);
    if (list.size() > most_in_a_cell) {
        return std::nullopt;
    }
    const auto is_passed = [&](PagePoint end) {
        return static_cast<int>(end.y <= p.y) & static_cast<int>(row_of(end.y) == row) &
               static_cast<int>(column_of(end.x) > column);
    };
    int winding = cells_[row * columns_ + column].backdrop;
    for (const std::uint32_t i : list) {
        winding += is_passed(edges_[i][1]) - is_passed(edges_[i][0]);
    }
    return Surroundings{list, winding};
}

}  // namespace plotd
