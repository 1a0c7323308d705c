#include "plotd/drivers/kit/fill/scan.hpp"

#include <numeric>

namespace plotd {

std::uint64_t ScanConverter::crossings() const {
    std::uint64_t count = 0;
    polygon_->for_each_edge([&](std::uint32_t from, std::uint32_t to) {
        count += std::abs(rows_.ceiling(points_[from].y) - rows_.ceiling(points_[to].y));
    });
    return count;
}

std::optional<std::array<std::uint32_t, 2>> ScanConverter::monotone_extremes() const {
    if (polygon_->rings.size() != 1) {
        return std::nullopt;
    }
    std::array<std::uint32_t, 2> extremes{};
    double top = points_[0].y;
    double bottom = top;
    double before = points_.back().y;
    int sense = 0;
    int turns = 0;
    for (std::uint32_t i = 0; i < points_.size(); ++i) {
        const double y = points_[i].y;
        const int now = static_cast<int>(y > before) - static_cast<int>(y < before);
        turns += now * sense < 0 ? 1 : 0;
        sense = now != 0 ? now : sense;
        extremes = {y < top ? i : extremes[0], y > bottom ? i : extremes[1]};
        top = std::min(top, y);
        bottom = std::max(bottom, y);
        before = y;
    }
    return turns <= 2 ? std::optional(extremes) : std::nullopt;
}

// The edge table is made by a counting sort.
void ScanConverter::start() {
    const Rect bounds = bounds_of(points_);
    first_row_ = rows_.ceiling(bounds.top);
    ends_of_rows_.assign(std::max(0, rows_.ceiling(bounds.bottom) - first_row_) + 1, 0);
    const auto for_each_crossing_edge = [&](auto visit) {
        polygon_->for_each_edge([&](std::uint32_t from, std::uint32_t to) {
            const int from_row = rows_.ceiling(points_[from].y);
            const int to_row = rows_.ceiling(points_[to].y);
            if (from_row != to_row) {
                budget_.check();
                visit(std::min(from_row, to_row) - first_row_, from, to, from_row < to_row);
            }
        });
    };
    for_each_crossing_edge([&](int row, auto&&...) { ++ends_of_rows_[row + 1]; });
    std::partial_sum(ends_of_rows_.begin(), ends_of_rows_.end(), ends_of_rows_.begin());
    if (table_.size() < ends_of_rows_.back()) {
        table_ = filled_vector<Edge>(ends_of_rows_.back(), budget_);
    }
    for_each_crossing_edge([&](int row, std::uint32_t from, std::uint32_t to, bool descends) {
        table_[ends_of_rows_[row]++] = descends ? edge(from, to, 1) : edge(to, from, -1);
    });
    active_.clear();
    next_ = 0;
    row_ = first_row_ - 1;
}

bool ScanConverter::advance() {
    budget_.spend(2 + 3 * active_.size());
    if (++row_ - first_row_ + 1 >= std::ssize(ends_of_rows_)) {
        return false;
    }
    const int row = row_;
    const bool keeps_order = active_.size() < 256;
    if (keeps_order) {
        std::erase_if(active_, [row](const Edge& done) { return done.end_row <= row; });
    }
    active_.insert(active_.end(), table_.data() + next_,
                   table_.data() + ends_of_rows_[row - first_row_]);
    next_ = ends_of_rows_[row - first_row_];
    for (std::size_t i = 0; i < active_.size();) {
        if (active_[i].end_row > row) {
            active_[i].x = active_[i].x_at(row);
            ++i;
        } else {  // closing the gap in a long list would cost more than its order is worth
            active_[i] = active_.back();
            active_.pop_back();
        }
    }
    return true;
}

// The list is nearly in order from the last row, unless many edges have crossed.
void ScanConverter::sort_active() {
    std::size_t swaps_left = 4 * active_.size() + 64;
    for (std::size_t i = 1; i < active_.size(); ++i) {
        for (std::size_t j = i; j > 0 && active_[j].x < active_[j - 1].x; --j) {
            std::swap(active_[j], active_[j - 1]);
            if (--swaps_left == 0) {
                with_checked_order(
                    active_.size(), budget_, [](const Edge& a, const Edge& b) { return a.x < b.x; },
                    [&](auto less) { std::stable_sort(active_.begin(), active_.end(), less); });
                return;
            }
        }
    }
}

}  // namespace plotd
