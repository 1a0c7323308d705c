#include "plotd/drivers/kit/motion/z_hop.hpp"

#include <numbers>

namespace plotd {
namespace {

// The steepest slope at which Z does not slow the carriage, and descends no faster than the pen is
// normally lowered.
double steepest_slope(const MotionModel& model) {
    const double speed =
        std::min(model.travel.speed, std::hypot(model.axis_speed.x, model.axis_speed.y));
    const double acceleration =
        std::min(model.travel.acceleration,
                 std::hypot(model.axis_acceleration.x, model.axis_acceleration.y));
    return std::min({1.0, std::min(model.z_down.speed, model.axis_speed.z) / speed,
                     model.axis_acceleration.z / acceleration});
}

}  // namespace

ZHop ZHop::plan(const MotionModel& model, double length) {
    const Contact& contact = model.z_hops.value();
    const double hover = contact.hovering * model.z_travel;
    if (length <= contact.short_hop || hover == model.z_travel) {
        return {length, hover, 0, hover};
    }
    const double slope = steepest_slope(model);
    const double ramp = std::min(length / 2, (model.z_travel - hover) / slope);
    const ZHop slanted{length, hover, ramp, hover + ramp * slope};
    const ZHop full{length, model.z_travel, 0, model.z_travel};
    return slanted.seconds(model) < full.seconds(model) ? slanted : full;
}

double ZHop::height_at(double along) const {
    const double from_end = std::min(along, length - along);
    return from_end >= ramp ? top : std::lerp(height, top, std::max(0.0, from_end) / ramp);
}

// It is timed along a diagonal, so that the answer is the same however the page is turned.
double ZHop::seconds(const MotionModel& model) const {
    const auto at = [](double along, double z) {
        return Vector3{along / std::numbers::sqrt2, along / std::numbers::sqrt2, z};
    };
    Planner planner(model, {});
    planner.add(at(0, height), model.z_up, 0);
    for_each_corner([&](double along) { planner.add(at(along, top), model.travel, 0); });
    planner.add(at(length, height), model.travel, 0);
    planner.add(at(length, 0), model.z_down, 0);
    double total = 0;
    while (!planner.empty()) {
        total += planner.take().duration();
    }
    return total;
}

}  // namespace plotd
