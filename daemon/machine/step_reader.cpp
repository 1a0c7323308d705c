#include "plotd/daemon/machine/step_reader.hpp"

namespace plotd {

StepReader::StepReader(const QueuedJob& job, Course course, Mark start)
    : job_(job),
      toolpath_(job.toolpath_path(), job.record().plan.identity),
      walk_(std::move(course), job.record().figures.all_bounds, start) {
    toolpath_.skip_to(start, job.snapshot().toolpath_bytes);
}

StepReader::Progress StepReader::advance() {
    const QueuedJob::Snapshot job = job_.snapshot();
    const ToolpathBlock* const block = toolpath_.next(job.toolpath_bytes);
    if (block == nullptr) {
        return job.is_toolpath_growing ? Progress::waiting : Progress::ended;
    }
    walk_.jump_to(block->start);
    walk_.select_pen(block->pen);
    const Walk::Stretch& stretch = walk_.follow({block->points, block->actions});
    if (stretch.pen) {
        items_.emplace_back(*stretch.pen);
    }
    items_.insert(items_.end(), stretch.steps.begin(), stretch.steps.end());
    return Progress::advanced;
}

bool RemainingTime::advance() {
    if (has_ended_) {
        return false;
    }
    const StepReader::Progress progress = steps_.advance();
    steps_.items().clear();
    if (progress == StepReader::Progress::ended) {
        steps_.walk().finish();
        has_ended_ = true;
    }
    has_caught_up_ |= progress != StepReader::Progress::advanced;
    return progress == StepReader::Progress::advanced;
}

std::optional<PlotProgress::Figures> RemainingTime::figures_at(Mark mark) const {
    if (!has_caught_up_) {
        return std::nullopt;
    }
    const Estimator& timer = steps_.walk().timer().value();
    return PlotProgress::Figures{timer.seconds(),
                                 std::max(0.0, timer.seconds() - timer.seconds_at(mark)),
                                 steps_.walk().cut()};
}

}  // namespace plotd
