#include "plotd/drivers/kit/motion/estimator.hpp"

#include "plotd/drivers/kit/motion/z_hop.hpp"

namespace plotd {

Estimator::Estimator(const MotionModel& model)
    : model_(model),
      planner_(model_, {model.home.x, model.home.y, model.z_travel}),
      pace_(model.drawing),
      lifts_quickly_(model.servo_hops || model.z_hops),
      timeline_{{0, 0}} {}

void Estimator::select_pen(const Pen& pen) {
    lift();
    come_to_rest();
    if (pen_) {
        by_pen_[*pen_] += seconds_ - std::exchange(pen_since_, seconds_);
    }
    const bool is_other = std::exchange(pen_, pen.number) != pen.number;
    const Stops before = std::exchange(stops_, pen.stops);
    stand((is_other ? model_.pen_change : 0) + std::max(0.0, stops_.seconds - before.seconds));
    if (model_.dip && (is_other || stops_.refills != before.refills)) {
        add({Action::move, *model_.dip, mark_});
        lower();
        lift();
    }
    lifts_quickly_ = (model_.servo_hops || model_.z_hops) && !pen.height;
    pace_ = model_.pace_of(pen);
}

void Estimator::draw(const Strokes& strokes) {
    for (std::size_t i = 0; i < strokes.size(); ++i) {
        add({strokes.actions[i], strokes.points[i], 0});
    }
}

void Estimator::add(const Step& step) {
    const bool goes_elsewhere = step.to != PagePoint{planner_.end().x, planner_.end().y};
    if (step.action == Action::draw) {
        lower();
        move({step.to.x, step.to.y, 0}, pace_, step.mark);
    } else if (goes_elsewhere && state_ == PenState::down && lifts_quickly_) {
        hop(step);
    } else if (goes_elsewhere) {
        if (state_ == PenState::down) {
            lift();
        }
        move({step.to.x, step.to.y, planner_.end().z}, model_.travel, step.mark);
    }
    mark_ = step.mark;
}

void Estimator::finish() {
    lift();
    add({Action::move, model_.home, mark_});
    stand(pen_ ? model_.pen_change : 0);
    timeline_.push_back({mark_, seconds_});
}

void Estimator::move(Vector3 to, MotionModel::Pace pace, Mark mark) {
    planner_.add(to, pace, mark);
    while (planner_.is_full()) {
        run_next_move();
    }
}

void Estimator::hop(const Step& step) {
    const PagePoint from{planner_.end().x, planner_.end().y};
    const double length = distance(from, step.to);
    state_ = PenState::in_short_hop;
    if (const std::optional<ServoHops>& servo = model_.servo_hops) {
        come_to_rest();
        stand(servo->clear - servo->lead_after_stroke(seconds_ - moving_since_));
        state_ = length > servo->short_hop && !servo->sunk ? PenState::in_long_hop : state_;
        return move({step.to.x, step.to.y, 0}, model_.travel, step.mark);
    }
    const ZHop shape = ZHop::plan(model_, length);
    move_z(shape.height, model_.z_up);
    shape.for_each_corner([&](double along) {
        const PagePoint corner = between(from, step.to, along / length);
        move({corner.x, corner.y, shape.top}, model_.travel, mark_);
    });
    move({step.to.x, step.to.y, shape.height}, model_.travel, step.mark);
}

void Estimator::lift() {
    if (std::exchange(state_, PenState::up) != PenState::up) {
        move_z(model_.z_travel, model_.z_up);
    }
}

void Estimator::lower() {
    const PenState before = std::exchange(state_, PenState::down);
    const std::optional<ServoHops>& servo = model_.servo_hops;
    if (before == PenState::down) {
        return;
    }
    if (before == PenState::up || !servo) {
        return move_z(0, model_.z_down);
    }
    come_to_rest();
    stand(before == PenState::in_long_hop
              ? servo->landed_from_top
              : servo->landed - servo->lead_after_travel(seconds_ - moving_since_));
}

void Estimator::move_z(double z, MotionModel::Pace pace) {
    move({planner_.end().x, planner_.end().y, z}, pace, mark_);
    if (model_.pen_delay > 0) {
        stand(model_.pen_delay);
    }
}

void Estimator::stand(double seconds) {
    while (!planner_.empty()) {
        run_next_move();
    }
    seconds_ += seconds;
    moving_since_ = seconds > 0 ? seconds_ : moving_since_;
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
    // The spacing grows, which keeps a long plot's timeline small.
    const double spacing = std::max(0.25, seconds_ / 4000);
    if (next.mark > timeline_.back().mark && seconds_ > timeline_.back().seconds + spacing) {
        timeline_.push_back({next.mark, seconds_});
    }
}

std::map<std::uint32_t, double> Estimator::seconds_by_pen() const {
    std::map<std::uint32_t, double> all = by_pen_;
    if (pen_) {
        all[*pen_] += seconds_ - pen_since_;
    }
    return all;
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
