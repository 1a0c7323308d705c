#include "plotd/drivers/kit/motion/estimator.hpp"

namespace plotd {

Estimator::Estimator(const MotionModel& model)
    : model_(model),
      planner_(model_, {model.home.x, model.home.y, model.z_travel}),
      pace_(model.drawing),
      timeline_{{0, 0}} {}

void Estimator::select_pen(const Pen& pen) {
    set_pen(false);
    const bool is_other = std::exchange(pen_, pen.number) != pen.number;
    const Stops before = std::exchange(stops_, pen.stops);
    stand((is_other ? model_.pen_change : 0) + std::max(0.0, stops_.seconds - before.seconds));
    if (model_.dip && (is_other || stops_.refills != before.refills)) {
        add({Action::move, *model_.dip, mark_});
        set_pen(true);
        set_pen(false);
    }
    pace_ = model_.pace_of(pen);
}

void Estimator::draw(const Strokes& strokes) {
    for (std::size_t i = 0; i < strokes.size(); ++i) {
        add({strokes.actions[i], strokes.points[i], 0});
    }
}

void Estimator::add(const Step& step) {
    const bool is_draw = step.action == Action::draw;
    if (is_draw || step.to != PagePoint{planner_.end().x, planner_.end().y}) {
        set_pen(is_draw);
        move({step.to.x, step.to.y, planner_.end().z}, is_draw ? pace_ : model_.travel, step.mark);
    }
    mark_ = step.mark;
}

void Estimator::finish() {
    add({Action::move, model_.home, mark_});
    set_pen(false);
    stand(pen_ ? model_.pen_change : 0);
    timeline_.push_back({mark_, seconds_});
}

void Estimator::move(Vector3 to, MotionModel::Pace pace, Mark mark) {
    planner_.add(to, pace, mark);
    while (planner_.is_full()) {
        run_next_move();
    }
}

void Estimator::set_pen(bool down) {
    if (std::exchange(is_down_, down) == down) {
        return;
    }
    const Vector3 at = planner_.end();
    move({at.x, at.y, down ? 0 : model_.z_travel}, down ? model_.z_down : model_.z_up, mark_);
    if (model_.pen_delay > 0) {
        stand(model_.pen_delay);
    }
}

void Estimator::stand(double seconds) {
    while (!planner_.empty()) {
        run_next_move();
    }
    seconds_ += seconds;
}

void Estimator::run_next_move() {
    if (starts_.size() >= model_.buffered_moves) {
        line_seconds_ = std::max(line_seconds_, starts_.front());
        starts_.pop_front();
    }
    line_seconds_ += model_.line_time;
    starts_.push_back(std::max(seconds_, line_seconds_));
    const Trapezoid next = planner_.take();
    seconds_ = starts_.back() + next.duration();
    const double spacing =
        std::max(0.25, seconds_ / 4000);  // which keeps a long plot's timeline small
    if (next.mark > timeline_.back().mark && seconds_ > timeline_.back().seconds + spacing) {
        timeline_.push_back({next.mark, seconds_});
    }
}

double Estimator::seconds_at(Mark mark) const {
    const auto after = std::ranges::upper_bound(timeline_, std::max(mark, 0.0), {}, &Moment::mark);
    const Moment& before = *std::prev(after);
    if (after == timeline_.end()) {
        return before.seconds;
    }
    return std::lerp(before.seconds, after->seconds,
                     (mark - before.mark) / (after->mark - before.mark));
}

}  // namespace plotd
