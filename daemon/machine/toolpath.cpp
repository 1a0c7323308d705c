#include "plotd/daemon/machine/toolpath.hpp"

namespace plotd {

Toolpath::Toolpath(const SharedJob& job, const Rect& reach, Mark start)
    : job_(job),
      reach_{Viewport(reach), Planes::sides},
      start_(start),
      journal_(job.store().journal_path(job.id())),
      device_pass_(job.setup().options, job.store().limits(), {*this}),
      layout_pass_(job.setup(), job.store().limits(), device_pass_),
      given_mark_(start) {
    journal_.read_open();
}

Toolpath::Progress Toolpath::advance() {
    const auto [length, is_open] = job_.look([](const JobRecord& record) {
        return std::pair{record.journal_bytes, record.input == JobState::open};
    });
    if (const std::optional<Command> command = journal_.next(length)) {
        layout_pass_.run(std::get<DrawingCommand>(*command));
        return Progress::advanced;
    }
    if (is_open) {
        return Progress::waiting;
    }
    if (layout_pass_.release()) {
        return Progress::advanced;
    }
    device_pass_.release();
    return std::exchange(is_released_, true) ? Progress::ended : Progress::advanced;
}

void Toolpath::select_pen(const Pen& pen) {
    next_pen_ = pen;
}

void Toolpath::draw(const Strokes& strokes) {
    for (std::size_t i = 0; i < strokes.size(); ++i) {
        const PagePoint to = strokes.points[i];
        const PagePoint from = std::exchange(previous_, to);
        if (strokes.actions[i] == Action::move) {
            is_connected_ = false;
            mark_ += stroke_mark;
            continue;
        }
        const double length = distance(from, to);
        mark_ += length;
        const double left = mark_ - start_;
        if (left > stroke_mark / 2) {
            add_segment(left < length ? between(to, from, left / length) : from, to);
        }
    }
}

void Toolpath::add_segment(PagePoint from, PagePoint to) {
    const Viewport& viewport = reach_.viewport;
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
            is_connected_ = false;
            return;
        }
    }
    if (next_pen_) {
        items_.emplace_back(*std::exchange(next_pen_, std::nullopt));
    }
    if (!is_connected_) {
        items_.emplace_back(Step{Action::move, first, given_mark_});
    }
    given_mark_ = mark_ - distance(last, to);
    items_.emplace_back(Step{Action::draw, last, given_mark_});
    is_connected_ = b.outcode == 0;
}

}  // namespace plotd
