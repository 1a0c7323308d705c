#include "plotd/drivers/kit/motion/motion.hpp"

#include <utility>

namespace plotd {
namespace {

// The highest speed or acceleration along a unit direction that keeps each axis within its limit.
double limit_along(Vector3 direction, Vector3 limits) {
    return std::min({limits.x / std::abs(direction.x), limits.y / std::abs(direction.y),
                     limits.z / std::abs(direction.z)});
}

}  // namespace

MotionModel::Pace MotionModel::pace_of(const Pen& pen) const {
    if (!pen.speed) {
        return drawing;
    }
    return {std::min(*pen.speed, top_speed), governed_acceleration.value_or(drawing.acceleration)};
}

double Trapezoid::duration() const {
    const double ramps = (2 * peak * peak - entry * entry - exit * exit) / (2 * acceleration);
    return (2 * peak - entry - exit) / acceleration + std::max(0.0, length - ramps) / peak;
}

double Trapezoid::distance_at(double time) const {
    const double rise = (peak - entry) / acceleration;
    const double left = duration() - time;
    if (time < rise) {
        return (entry + acceleration * time / 2) * time;
    }
    if (left < (peak - exit) / acceleration) {
        return length - (exit + acceleration * left / 2) * left;
    }
    return (entry + peak) / 2 * rise + peak * (time - rise);
}

void Planner::add(Vector3 to, MotionModel::Pace pace, Mark mark) {
    const Vector3 along = to - end_;
    const double length = norm(along);
    if (length < 1e-9) {
        return;
    }
    const Vector3 direction = along * (1 / length);
    pace.speed = std::min(pace.speed, limit_along(direction, model_.axis_speed));
    pace.acceleration =
        std::min(pace.acceleration, limit_along(direction, model_.axis_acceleration));
    Block block{std::exchange(end_, to), to, direction, length, pace, mark, 0, -1};
    block.corner = blocks_.empty() ? 0 : corner_speed_squared(blocks_.back(), block);
    blocks_.push_back(block);
    plan_backwards(true);
}

// Grbl's rule: a corner is taken at the speed that is possible on a circle which touches both moves
// and misses the corner by the junction deviation.
double Planner::corner_speed_squared(const Block& before, const Block& after) const {
    if (model_.junction_deviation == 0) {
        return 0;
    }
    const double slower = std::min(before.pace.speed, after.pace.speed);
    const double s = std::sqrt(std::max(0.0, (1 + dot(before.direction, after.direction)) / 2));
    if (s > 0.999999) {
        return slower * slower;
    }
    const Vector3 turn = after.direction - before.direction;
    double acceleration = limit_along(turn * (1 / norm(turn)), model_.axis_acceleration);
    if (std::isinf(acceleration)) {
        acceleration = after.pace.acceleration;
    }
    return std::min(slower * slower, acceleration * model_.junction_deviation * s / (1 - s));
}

void Planner::plan_backwards(bool stop_early) {
    double exit = 0;
    for (auto after = blocks_.end(); after != blocks_.begin();) {
        Block& block = *--after;
        exit = std::min(block.corner, exit + 2 * block.pace.acceleration * block.length);
        if (std::exchange(block.stoppable, exit) == exit && stop_early) {
            return;
        }
    }
}

Trapezoid Planner::take() {
    const Block block = blocks_.front();
    blocks_.pop_front();
    const double entry = speed_;
    const double gain = 2 * block.pace.acceleration * block.length;
    speed_ =
        std::sqrt(std::min(blocks_.empty() ? 0 : blocks_.front().stoppable, entry * entry + gain));
    const double summit = std::sqrt((entry * entry + speed_ * speed_ + gain) / 2);
    const double peak = std::max({std::min(block.pace.speed, summit), entry, speed_});
    return {block.from, block.to, block.length, block.pace.acceleration,
            entry,      peak,     speed_,       block.mark};
}

void Planner::brake() {
    std::size_t needed = 0;
    for (double left = speed_ * speed_; left > 0 && needed < blocks_.size(); ++needed) {
        left -= 2 * blocks_[needed].pace.acceleration * blocks_[needed].length;
    }
    if (needed < blocks_.size()) {
        end_ = blocks_[needed].from;
        blocks_.erase(blocks_.begin() + static_cast<std::ptrdiff_t>(needed), blocks_.end());
        plan_backwards(false);
    }
}

}  // namespace plotd
