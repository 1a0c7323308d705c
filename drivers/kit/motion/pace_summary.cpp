#include "plotd/drivers/kit/motion/pace_summary.hpp"

#include "plotd/drivers/kit/motion/estimator.hpp"

namespace plotd {
namespace {

MotionModel::Pace within_axes(MotionModel::Pace pace, const MotionModel& model) {
    return {
        std::min({pace.speed, model.axis_speed.x, model.axis_speed.y, 1e4}),
        std::min({pace.acceleration, model.axis_acceleration.x, model.axis_acceleration.y, 1e6})};
}

double seconds_from_rest_to_rest(double length, MotionModel::Pace pace) {
    const double ramp = pace.speed * pace.speed / pace.acceleration;
    return HopCost{.ramp = ramp}.of(length) / pace.speed;
}

// Draws out and back. The two strokes are `gap` apart at the far end, where the pen stops anyway.
// It starts at 0, so that not even the rounding depends on where the paper lies.
double seconds_with_gap(MotionModel model, double gap) {
    constexpr double stroke = 20;
    model.home = {};
    Estimator estimator(model);
    estimator.add({Action::draw, {stroke, 0}, 0});
    estimator.add({Action::move, {stroke + gap, 0}, 0});
    estimator.add({Action::draw, {gap, 0}, 0});
    estimator.come_to_rest();
    return estimator.seconds();
}

}  // namespace

// The lifts are timed by the estimator, which knows each kind of machine's way of making them.
PaceSummary PaceSummary::of(const MotionModel& model) {
    const MotionModel::Pace travel = within_axes(model.travel, model);
    const MotionModel::Pace drawing = within_axes(model.drawing, model);
    const auto lift_for = [&](double gap) {
        return std::max(0.0, seconds_with_gap(model, gap) - seconds_with_gap(model, 0) -
                                 seconds_from_rest_to_rest(gap, travel));
    };
    const double short_hop =
        model.servo_hops ? model.servo_hops->short_hop : model.z_hops.value_or(Contact{}).short_hop;
    const double lift = lift_for(short_hop > 0 ? std::min(2.0, short_hop) : 2);
    return {lift,
            std::max(lift, lift_for(2 * short_hop + 2)),
            short_hop,
            travel.speed,
            travel.acceleration,
            drawing.speed,
            drawing.acceleration,
            model.junction_deviation};
}

HopCost PaceSummary::hop_cost(const Pen& pen, double bridged) const {
    if (!is_known()) {
        return {};
    }
    return {.lift = lift_s * travel_speed,
            .long_lift = long_lift_s * travel_speed,
            .short_hop = short_hop,
            .ramp = travel_speed * travel_speed / travel_acceleration,
            .ink = travel_speed / pen.speed.value_or(drawing_speed),
            .bridged = bridged};
}

double PaceSummary::seconds_for(const Paths& strokes, const Pen& pen, const Budget& budget) const {
    constexpr std::uint64_t steps_a_move = 12;
    budget.spend(steps_a_move * strokes.points().size());
    Estimator estimator({.drawing = {pen.speed.value_or(drawing_speed), drawing_acceleration},
                         .travel = {travel_speed, travel_acceleration},
                         .junction_deviation = junction_deviation,
                         .look_ahead = usual_plotter.look_ahead,
                         .pen_delay = lift_s / 2,
                         .home = strokes.empty() ? PagePoint{} : strokes.points().front()});
    strokes.for_each_batch(budget, [&](const Strokes& batch) { estimator.draw(batch); });
    estimator.come_to_rest();
    return estimator.seconds();
}

double PaceSummary::ink_for_a_hop(const Pen& pen, int stops) const {
    const double speed = pen.speed.value_or(drawing_speed);
    const double stop_s = speed / drawing_acceleration;
    const double hop_s = lift_s + seconds_from_rest_to_rest(1, {travel_speed, travel_acceleration});
    const double seconds = std::max(0.0, hop_s - stops * stop_s);
    return seconds < 2 * stop_s ? drawing_acceleration * seconds * seconds / 4
                                : speed * (seconds - stop_s);
}

}  // namespace plotd
