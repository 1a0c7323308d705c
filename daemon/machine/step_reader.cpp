#include "plotd/daemon/machine/step_reader.hpp"

#include "plotd/daemon/clip/homogeneous.hpp"

namespace plotd {

StepReader::StepReader(const QueuedJob& job, const PageMapping& mapping, Mark start,
                       std::optional<BladeGuide> blade)
    : job_(job),
      mapping_(mapping),
      reach_(mapping.reach),
      start_(start),
      blade_(std::move(blade)),
      toolpath_(job.toolpath_path(), job.record().identity),
      given_mark_(start) {
    toolpath_.skip_to(start, job.snapshot().toolpath_bytes);
}

StepReader::Progress StepReader::advance() {
    const QueuedJob::Snapshot job = job_.snapshot();
    if (const ToolpathBlock* const block = toolpath_.next(job.toolpath_bytes)) {
        add_block(*block);
        return Progress::advanced;
    }
    return job.is_toolpath_growing ? Progress::waiting : Progress::ended;
}

void StepReader::add_block(const ToolpathBlock& block) {
    if (pen_ != block.pen) {
        next_pen_ = pen_ = block.pen;
    }
    cursor_ = block.start;
    for (std::size_t i = 0; i < block.points.size(); ++i) {
        const PagePoint from = cursor_.point;
        const PagePoint to = block.points[i];
        const bool is_dot = cursor_.is_dot(block.actions[i], to);
        cursor_.advance(block.actions[i], to);
        const double length = distance(from, to);
        const double left = cursor_.mark - start_;
        if (block.actions[i] == Action::move) {
            is_connected_ = false;
        } else if (left > stroke_mark / 2) {
            add_segment(left < length ? between(to, from, left / length) : from, to, is_dot);
        }
    }
}

void StepReader::add_segment(PagePoint from, PagePoint to, bool is_dot) {
    const Viewport& viewport = reach_;
    const ClipVertex a = classify(viewport.unproject(from), Planes::sides);
    const ClipVertex b = classify(viewport.unproject(to), Planes::sides);
    PagePoint first = from;
    PagePoint last = to;
    if ((a.outcode | b.outcode) != 0 || !viewport.area.has_area()) {
        const bool is_rejected = (a.outcode & b.outcode) != 0 || !viewport.area.has_area();
        const std::optional<Segment> part =
            is_rejected ? std::nullopt : clip_homogeneous(a, b, Planes::sides);
        first = part ? viewport.project(part->from) : to;
        last = part ? viewport.project(part->to) : to;
        ++cut_segments_;
        cut_mm_ += distance(from, to) - distance(first, last);
        if (!part) {
            cut_dots_ += is_dot ? 1 : 0;
            is_connected_ = false;
            return;
        }
    }
    if (next_pen_) {
        if (std::exchange(given_pen_, next_pen_->number) != next_pen_->number && blade_) {
            blade_->forget_heading();
        }
        items_.emplace_back(*std::exchange(next_pen_, std::nullopt));
    }
    if (!is_connected_) {
        add_step({Action::move, first, given_mark_});
    }
    given_mark_ = cursor_.mark - distance(last, to);
    add_step({Action::draw, last, given_mark_});
    is_connected_ = b.outcode == 0;
}

void StepReader::add_step(Step step) {
    const std::span<const Step> steps =
        blade_ ? std::span(blade_->lead(step)) : std::span<const Step>(&step, 1);
    for (const Step& each : steps) {
        items_.emplace_back(Step{each.action, mapping_(each.to), each.mark});
    }
}

}  // namespace plotd
