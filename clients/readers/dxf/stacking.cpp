#include "plotd/clients/readers/dxf/stacking.hpp"

namespace plotd::dxf {
namespace {

// Each cell lists the covers whose bounds reach into it, in rising order.
class CoverGrid {
public:
    // Cells are not much smaller than the covers, so that each cover is in few of them.
    CoverGrid(const Rect& area, std::span<const Rect> covers) : area_(area) {
        double size = 0;
        for (const Rect& box : covers) {
            size += box.width() + box.height();
        }
        const auto count = static_cast<double>(covers.size());
        const double fitting = 2 * count * (area.width() + area.height()) / size;
        side_ = static_cast<std::size_t>(1 + std::min({63.0, std::sqrt(count) / 2, fitting}));
        cells_.resize(side_ * side_);
    }

    template <class Visit>
    void for_each_cell(const Rect& box, Visit visit) {
        if (box.intersection(area_).is_empty()) {
            return;
        }
        const auto column = [&](double x) { return cell_at(x - area_.left, area_.width()); };
        const auto row = [&](double y) { return cell_at(y - area_.top, area_.height()); };
        for (std::size_t y = row(box.top), bottom = row(box.bottom); y <= bottom; ++y) {
            for (std::size_t x = column(box.left), right = column(box.right); x <= right; ++x) {
                visit(cells_[y * side_ + x]);
            }
        }
    }

private:
    std::size_t cell_at(double offset, double length) const {
        const auto side = static_cast<double>(side_);
        return static_cast<std::size_t>(std::clamp(offset / (length + 1e-9) * side, 0.0, side - 1));
    }

    Rect area_;
    std::size_t side_;
    std::vector<std::vector<std::size_t>> cells_;
};

}  // namespace

std::vector<std::size_t> first_covers(const std::deque<Mark>& marks,
                                      std::span<const std::size_t> covers, const Budget& budget) {
    Tally tally(budget);
    std::vector<Rect> boxes;
    Rect area = Rect::none();
    for (const std::size_t place : covers) {
        // Fills of one colour that only touch are drawn as one.
        area = area.united(boxes.emplace_back(marks[place].bounds.grown(1e-6)));
    }
    CoverGrid grid(area, boxes);
    for (std::size_t i = 0; i < boxes.size(); ++i) {
        grid.for_each_cell(boxes[i], [&](std::vector<std::size_t>& cell) {
            tally.add(2 * sizeof(i));
            cell.push_back(i);
        });
    }
    std::vector<std::size_t> firsts(marks.size(), covers.size());
    std::size_t passed = 0;  // covers up to and with this mark
    for (std::size_t i = 0; i < marks.size() && passed < covers.size(); ++i) {
        if (covers[passed] == i) {
            ++passed;
        }
        grid.for_each_cell(marks[i].bounds, [&](const std::vector<std::size_t>& cell) {
            tally.add(2);
            for (auto later = std::ranges::lower_bound(cell, passed);
                 later != cell.end() && *later < firsts[i]; ++later) {
                tally.add(1);
                if (!boxes[*later].intersection(marks[i].bounds).is_empty()) {
                    firsts[i] = *later;
                }
            }
        });
    }
    return firsts;
}

}  // namespace plotd::dxf
