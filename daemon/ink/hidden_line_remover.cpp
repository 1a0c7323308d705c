#include "plotd/daemon/ink/hidden_line_remover.hpp"

#include "plotd/drivers/kit/route/join.hpp"
#include "plotd/drivers/kit/route/order.hpp"
#include "plotd/drivers/kit/route/simplify.hpp"

namespace plotd {
namespace {

constexpr std::size_t batch_points = 4096;
constexpr double same_line_mm = 1e-5;

}  // namespace

void HiddenLineRemover::add(const Pen& pen, const Strokes& strokes, bool is_shading) {
    const bool has_depths = !strokes.depths.empty();
    if (runs_.empty() || runs_.back().pen != pen || runs_.back().is_shading != is_shading ||
        runs_.back().has_depths != has_depths) {
        runs_.push_back({pen, is_shading, has_depths});
        label_bytes_ += pen.label.size();
    }
    make_room(points_, strokes.size(), budget_);
    make_room(depths_, strokes.size(), budget_);
    points_.insert(points_.end(), strokes.points.begin(), strokes.points.end());
    actions_.insert(actions_.end(), strokes.actions.begin(), strokes.actions.end());
    depths_.insert(depths_.end(), strokes.depths.begin(), strokes.depths.end());
    depths_.resize(points_.size());
    runs_.back().end = points_.size();
}

void HiddenLineRemover::release(StrokeSink& sink) {
    if (runs_.empty()) {
        return;
    }
    obstacles_.build_index();
    SegmentSplitter splitter;
    std::size_t first = 0;
    for (const Run& run : runs_) {
        sink.select_pen(run.pen);
        Paths shading;
        while (first < run.end) {
            const std::size_t count = std::min(batch_points, run.end - first);
            const Strokes batch{
                {&points_[first], count}, {&actions_[first], count}, {&depths_[first], count}};
            const auto keep_visible = [&](const DeepSegment& segment, Intervals& parts) {
                obstacles_.visible_parts(segment, run.has_depths, first + segment.index, parts);
            };
            splitter.cut(batch, budget_, keep_visible, [&](const Strokes& visible) {
                if (!run.is_shading) {
                    return sink.draw(visible);
                }
                budget_.check_gathered(shading.points().size() + visible.size(),
                                       "the visible shading");
                shading.add(visible, budget_);
            });
            first += count;
        }
        const Paths lines =
            simplify_paths(join_paths(shading, same_line_mm, budget_), same_line_mm, budget_);
        in_order(lines, {.improves = false}, budget_)
            .for_each_batch(budget_, [&](const Strokes& strokes) { sink.draw(strokes); });
    }
}

}  // namespace plotd
