#include "plotd/daemon/ink/pen_sorter.hpp"

#include "plotd/daemon/ink/inner_first.hpp"
#include "plotd/drivers/kit/page/polygon.hpp"

namespace plotd {

// The first pen has nothing to wait for, so a drawing in one pen takes no memory.
void PenSorter::select_pen(const Pen& pen) {
    const std::size_t rank =
        order_.is_by_pen ? ranks_.try_emplace({pen.stops, pen.number}, ranks_.size()).first->second
                         : 0;
    is_gathering_ = rank != 0 || order_.is_inner_first || !order_.first_pens.empty();
    if (!is_gathering_) {
        return sink_.select_pen(pen);
    }
    budget_.keep(sizeof(Run) + pen.label.size());
    runs_.push_back({rank, pen, {}});
    vertices_ += (sizeof(Run) + pen.label.size()) / sizeof(PagePoint);
}

void PenSorter::draw(const Strokes& strokes) {
    if (!is_gathering_) {
        return sink_.draw(strokes);
    }
    vertices_ += strokes.size();
    budget_.check_gathered(vertices_, "the picture");
    // For a blade, it is copied as it is put in order.
    budget_.keep(sizeof(PagePoint) * (order_.is_inner_first ? 4 : 2) * strokes.size());
    bounds_ = bounds_.united(bounds_of(strokes.points));
    runs_.back().paths.add(strokes, budget_);
}

void PenSorter::release() {
    std::ranges::stable_sort(runs_, {}, &Run::rank);
    if (const std::vector<std::uint32_t>& first = order_.first_pens; !first.empty()) {
        std::ranges::stable_sort(runs_, {}, [&](const Run& run) {
            return std::pair{run.pen.stops, std::ranges::find(first, run.pen.number)};
        });
    }
    std::vector<Run> merged;
    for (Run& run : std::exchange(runs_, {})) {
        if (merged.empty() || merged.back().pen != run.pen) {
            merged.push_back(std::move(run));
            continue;
        }
        const Paths more = std::move(run.paths);
        Paths& paths = merged.back().paths;
        paths.make_room_for(more.points().size(), more.size(), budget_);
        more.for_each_batch(budget_, [&](const Strokes& strokes) { paths.add(strokes); });
    }
    for (const Run& run : order_.is_inner_first ? in_cutting_order(merged) : std::move(merged)) {
        sink_.select_pen(run.pen);
        run.paths.for_each_batch(budget_, [&](const Strokes& strokes) { sink_.draw(strokes); });
    }
}

// An outline that has to wait for another pen's holes is also moved past any stops in between.
std::vector<PenSorter::Run> PenSorter::in_cutting_order(const std::vector<Run>& runs) const {
    Paths all;
    std::vector<std::size_t> owners;
    for (std::size_t run = 0; run < runs.size(); ++run) {
        const Paths joined = with_open_paths_joined(runs[run].paths, budget_);
        all.make_room_for(joined.points().size(), joined.size(), budget_);
        joined.for_each_batch(budget_, [&](const Strokes& strokes) { all.add(strokes); });
        owners.resize(all.size(), run);
    }
    std::vector<Run> ordered;
    for (const OrderedCut& cut : inner_first(all, owners, budget_)) {
        budget_.check();
        Pen pen = runs[owners[cut.path]].pen;
        pen.stops = runs[cut.turn].pen.stops;
        if (ordered.empty() || ordered.back().pen != pen) {
            ordered.push_back({0, std::move(pen), {}});
        }
        ordered.back().paths.add(all[cut.path]);
    }
    return ordered;
}

}  // namespace plotd
