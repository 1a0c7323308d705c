#include "plotd/daemon/render/walk.hpp"

#include "plotd/daemon/clip/homogeneous.hpp"

namespace plotd {
namespace {

struct PartInReach {
    PagePoint from;
    PagePoint to;
    bool is_cut = false;
    bool has_own_end = true;
};

std::optional<PartInReach> part_in(const Viewport& reach, PagePoint from, PagePoint to) {
    if (!reach.area.has_area()) {
        return std::nullopt;
    }
    if (reach.area.contains(from) && reach.area.contains(to)) {
        return PartInReach{from, to};
    }
    const ClipVertex a = classify(reach.unproject(from), Planes::sides);
    const ClipVertex b = classify(reach.unproject(to), Planes::sides);
    if ((a.outcode | b.outcode) == 0) {
        return PartInReach{from, to};  // it is off the edge only by rounding
    }
    const std::optional<Segment> part =
        (a.outcode & b.outcode) != 0 ? std::nullopt : clip_homogeneous(a, b, Planes::sides);
    if (!part) {
        return std::nullopt;
    }
    return PartInReach{reach.project(part->from), reach.project(part->to), true, b.outcode == 0};
}

}  // namespace

// Each walk starts with a precut, as nothing says which way a blade points after a stop.
Walk::Walk(Course course, const Rect& bounds, Mark start)
    : course_(std::move(course)), reach_(course_.mapping.reach), start_(start), last_mark_(start) {
    if (const double offset = course_.plotter ? course_.plotter->blade.offset : 0; offset > 0) {
        const UnitGrid& grid = course_.plotter->grid;
        const std::optional<Rect> precut = precut_area(offset, bounds, reach_.area);
        blade_.emplace(offset, precut,
                       UnitGrid{grid.pitch, course_.mapping.inverse()(grid.origin)});
        cut_.lacks_precut = !precut;
    }
    if (course_.motion) {
        timer_.emplace(*course_.motion);
    }
}

void Walk::select_pen(const Pen& pen) {
    if (pen_ != pen) {
        pen_ = pen;
        is_pen_new_ = true;
    }
}

const Walk::Stretch& Walk::follow(const Strokes& strokes) {
    stretch_.pen.reset();
    stretch_.steps.clear();
    for (std::size_t i = 0; i < strokes.size(); ++i) {
        const PagePoint from = cursor_.point;
        const PagePoint to = strokes.points[i];
        const bool is_dot = cursor_.is_dot(strokes.actions[i], to);
        cursor_.advance(strokes.actions[i], to);
        const double length = distance(from, to);
        const double left = cursor_.mark - start_;
        if (strokes.actions[i] == Action::move) {
            is_connected_ = false;
        } else if (left > stroke_mark / 2) {
            add_segment(left < length ? between(to, from, left / length) : from, to, is_dot);
        }
    }
    if (timer_) {
        for (const Step& step : stretch_.steps) {
            timer_->add(step);
        }
    }
    return stretch_;
}

void Walk::add_segment(PagePoint from, PagePoint to, bool is_dot) {
    const std::optional<PartInReach> part = part_in(reach_, from, to);
    if (!part || part->is_cut) {
        ++cut_.segments;
        cut_.mm += distance(from, to) - (part ? distance(part->from, part->to) : 0);
        cut_.dots += is_dot ? 1 : 0;
    }
    if (part) {
        if (std::exchange(is_pen_new_, false)) {
            take_up_pen();
        }
        if (!is_connected_) {
            add_step({Action::move, part->from, last_mark_});
        }
        last_mark_ = cursor_.mark - (part->is_cut ? distance(part->to, to) : 0);
        add_step({Action::draw, part->to, last_mark_});
        has_steps_ = true;
    }
    is_connected_ = part && part->has_own_end;
}

void Walk::take_up_pen() {
    if (std::exchange(last_pen_number_, pen_->number) != pen_->number && blade_) {
        blade_->forget_heading();
    }
    if (timer_) {
        timer_->select_pen(course_.pen_for(*pen_));
    }
    stretch_.pen = pen_;
}

void Walk::add_step(const Step& step) {
    for (const Step& each : blade_ ? std::span(blade_->lead(step)) : std::span(&step, 1)) {
        stretch_.steps.push_back({each.action, course_.mapping(each.to), each.mark});
    }
}

void Walk::finish() {
    if (timer_) {
        timer_->finish();
    }
}

Cut Walk::cut() const {
    Cut cut = cut_;
    cut.is_total = cut.segments != 0 && !has_steps_;
    cut.lacks_precut &= has_steps_;
    return cut;
}

}  // namespace plotd
