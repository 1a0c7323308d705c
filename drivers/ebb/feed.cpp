#include "plotd/drivers/ebb/feed.hpp"

#include <fmt/core.h>

#include "plotd/protocol/base/decimal.hpp"

namespace plotd::ebb {
namespace {

// Shorter slices than this cannot be streamed without gaps, so those of tiny segments are joined.
constexpr double shortest_slice = 0.006;
constexpr double usual_slice = 0.025;

// Braking starts only at the end of a move, so a long one is cut into pieces of this many seconds.
constexpr double longest_move = 0.2;

constexpr std::int64_t steps_per_millisecond = 25;

}  // namespace

Feed::Feed(const Settings& settings, Size page, const Pen& pen, StepQueue& queue,
           MachinePoint steps)
    : settings_(settings),
      sheet_(settings, page),
      queue_(queue),
      motion_(settings.motion(page)),
      pace_(motion_.pace_of(pen)),
      planner_(motion_, {sheet_.to_page(steps).x, sheet_.to_page(steps).y}),
      steps_(steps),
      reached_(sheet_.to_page(steps)),
      mark_(queue.proven()),
      taken_mark_(mark_) {
    queue.start_at(reached_);
    const double seconds = settings_.lift.seconds_from_anywhere(PenHeight::up);
    ready_.push_back({settings_.lift.command(PenHeight::up, seconds), mark_, steps_});
}

std::optional<Order> Feed::next() {
    while (ready_.empty() && !has_ended_ && advance()) {
    }
    if (ready_.empty()) {
        return std::nullopt;
    }
    Order order = std::move(ready_.front());
    ready_.pop_front();
    return order;
}

// False if there is nothing to do just now.
bool Feed::advance() {
    if (queue_.is_interrupted()) {
        planner_.brake();
    } else {
        fill_planner();
    }
    if (!planner_.empty()) {
        slice(planner_.take());
        return true;
    }
    end_slice();
    mark_ = queue_.is_interrupted() ? mark_ : taken_mark_;
    if (queue_.is_over()) {
        set_pen(false);
        has_ended_ = true;
    } else if (queue_.peek() != nullptr) {
        set_pen(!is_down_);
    }
    return queue_.peek() != nullptr;
}

// Stops where the pen has to go up or down, so that the planner comes to a stand there.
void Feed::fill_planner() {
    while (!planner_.is_full() && queue_.peek() != nullptr) {
        const Step& next = *queue_.peek();
        const bool goes_nowhere = next.action == Action::move && next.to == queue_.position();
        if ((next.action == Action::draw) != is_down_ && !goes_nowhere) {
            return;
        }
        const MotionModel::Pace pace = is_down_ ? pace_ : motion_.travel;
        const Step step = queue_.take(pace.speed * longest_move);
        planner_.add({step.to.x, step.to.y}, pace, step.mark);
        taken_mark_ = step.mark;
    }
}

void Feed::slice(const Trapezoid& move) {
    const double duration = move.duration();
    const int slices = std::max(1, static_cast<int>(std::lround(duration / usual_slice)));
    for (int i = 1; i <= slices; ++i) {
        const double done = i == slices ? move.length : move.distance_at(duration * i / slices);
        reached_ = between({move.from.x, move.from.y}, {move.to.x, move.to.y}, done / move.length);
        mark_ = std::max(mark_, move.mark - (is_down_ ? move.length - done : 0));
        unsent_ += duration / slices;
        if (unsent_ >= shortest_slice) {
            end_slice();
        }
    }
}

// Each slice goes to the nearest whole step, so that no remainder adds up.
void Feed::end_slice() {
    const MachinePoint target = sheet_.to_units(reached_);
    const MachinePoint by{target.x - steps_.x, target.y - steps_.y};
    if (by == MachinePoint{} && unsent_ < shortest_slice) {
        return;
    }
    const std::int64_t fastest =
        std::max(std::abs(by.x), std::abs(by.y)) / steps_per_millisecond + 1;
    const std::int64_t milliseconds = std::max(nearest_whole(unsent_ * 1000), fastest);
    unsent_ -= static_cast<double>(milliseconds) / 1000;
    steps_ = target;
    ready_.push_back({fmt::format("SM,{},{},{}", milliseconds, by.x, by.y), mark_, steps_});
}

void Feed::set_pen(bool down) {
    if (std::exchange(is_down_, down) != down) {
        const Lift& lift = settings_.lift;
        const PenHeight height = down ? PenHeight::down : PenHeight::up;
        ready_.push_back({lift.command(height, lift.seconds_to(height)), mark_, steps_});
    }
}

}  // namespace plotd::ebb
