#include "plotd/daemon/ink/pen_sorter.hpp"

#include "plotd/daemon/ink/inner_first.hpp"
#include "plotd/drivers/kit/page/polygon.hpp"

namespace plotd {

// The first pen has nothing to wait for, so a drawing in one pen takes no memory.
void PenSorter::select_pen(const Pen& pen) {
    const std::size_t rank =
        order_.is_by_pen ? ranks_.try_emplace({pen.stops, pen.number}, ranks_.size()).first->second
                         : 0;
    is_gathering_ = rank != 0 || order_.is_inner_first;
    if (!is_gathering_) {
        return sink_.select_pen(pen);
    }
    runs_.push_back({rank, pen, {}});
    vertices_ += (sizeof(Run) + pen.label.size()) / sizeof(PagePoint);
}

void PenSorter::draw(const Strokes& strokes) {
    if (!is_gathering_) {
        return sink_.draw(strokes);
    }
    vertices_ += strokes.size();
    budget_.check_gathered(vertices_, "the picture");
    bounds_ = bounds_.united(bounds_of(strokes.points));
    runs_.back().paths.make_room_for(strokes.size(), strokes.size() / 2, budget_);
    runs_.back().paths.add(strokes);
}

void PenSorter::release() {
    std::ranges::stable_sort(runs_, {}, &Run::rank);
    for (auto run = runs_.begin(); run != runs_.end();) {
        const Pen& pen = run->pen;
        Paths paths = std::move(run->paths);
        for (++run; run != runs_.end() && run->pen == pen; ++run) {
            const Paths more = std::move(run->paths);
            paths.make_room_for(more.points().size(), more.size(), budget_);
            more.for_each_batch(budget_, [&](const Strokes& strokes) { paths.add(strokes); });
        }
        if (order_.is_inner_first) {
            paths = inner_first(paths, budget_);
        }
        sink_.select_pen(pen);
        paths.for_each_batch(budget_, [&](const Strokes& strokes) { sink_.draw(strokes); });
    }
    runs_.clear();
}

}  // namespace plotd
