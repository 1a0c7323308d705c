#include "plotd/drivers/ebb/feed.hpp"

#include "plotd/protocol/base/decimal.hpp"

namespace plotd::ebb {
namespace {

// The slices of tiny segments are joined until they are this long.
constexpr double shortest_slice = shortest_slice_milliseconds / 1000.0;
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
      hops_(pen.height ? std::nullopt : motion_.servo_hops),
      orders_(queue.proven(), steps),
      steps_(steps),
      reached_(sheet_.to_page(steps)),
      mark_(queue.proven()),
      taken_mark_(mark_) {
    queue.start_at(reached_);
    const double seconds = settings_.lift.seconds_from_anywhere(PenHeight::up);
    orders_.append(settings_.lift.command(PenHeight::up, seconds), mark_);
}

std::vector<Order> Feed::next() {
    while (!orders_.is_ready() && !has_ended_ && advance()) {
    }
    return orders_.take();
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
        lift();
        has_ended_ = true;
    } else if (queue_.peek() == nullptr) {
        orders_.hold_at_most(0);
    } else if (!is_down()) {
        lower();
    } else if (hops_) {
        hop(distance(queue_.position(), queue_.peek()->to));
    } else {
        lift();
    }
    return queue_.peek() != nullptr;
}

// Stops where the pen has to go up or down, so that the planner comes to a stand there.
void Feed::fill_planner() {
    while (!planner_.is_full() && queue_.peek() != nullptr) {
        const Step& next = *queue_.peek();
        const bool goes_nowhere = next.action == Action::move && next.to == queue_.position();
        if ((next.action == Action::draw) != is_down() && !goes_nowhere) {
            return;
        }
        const MotionModel::Pace pace = is_down() ? pace_ : motion_.travel;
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
        mark_ = std::max(mark_, move.mark - (is_down() ? move.length - done : 0));
        unsent_ += duration / slices;
        if (unsent_ >= shortest_slice) {
            end_slice();
        }
    }
}

// Each slice goes to the nearest whole step, so that no remainder adds up.
void Feed::end_slice() {
    // A carriage that stands outside a bed that has been made smaller must not jump onto it.
    if (unsent_ == 0) {
        return;
    }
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
    moving_seconds_ += static_cast<double>(milliseconds) / 1000;
    orders_.add_move(milliseconds, steps_, mark_);
    orders_.hold_at_least(hops_ ? std::max(hops_->lift_lead, *hops_->sunk + hops_->landing_lead)
                                : 0);
}

void Feed::hop(double length) {
    pen_ = length > hops_->short_hop ? PenState::in_long_hop : PenState::in_short_hop;
    orders_.hold_at_most(hops_->lead_after_stroke(moving_seconds_));
    orders_.swing(settings_.lift.command(PenHeight::up, 0), hops_->clear, mark_,
                  set_up_for(pen_ == PenState::in_short_hop));
    moving_seconds_ = 0;
}

void Feed::lift() {
    if (std::exchange(pen_, PenState::up) != PenState::up) {
        const Lift& lift = settings_.lift;
        orders_.append(lift.command(PenHeight::up, lift.seconds_to(PenHeight::up)), mark_,
                       set_up_for(false));
    }
    orders_.hold_at_most(0);
}

// Towards the end of a long hop the pen sinks to the height of a short one, unless those moves have
// already gone out because the next stroke was not known yet.
void Feed::lower() {
    const Lift& lift = settings_.lift;
    const PenState before = std::exchange(pen_, PenState::down);
    const bool is_long = before == PenState::in_long_hop;
    if (before == PenState::up || (is_long && orders_.held_seconds() < *hops_->sunk)) {
        orders_.append(lift.command(PenHeight::down, lift.seconds_to(PenHeight::down)), mark_);
        moving_seconds_ = 0;
        return;
    }
    double lead = hops_->lead_after_travel(moving_seconds_);
    if (is_long) {
        orders_.insert(lift.command(PenHeight::up, 0), set_up_for(true));
        lead = std::min(lead, orders_.held_seconds() - *hops_->sunk);
    }
    orders_.hold_at_most(lead);
    orders_.swing(lift.command(PenHeight::down, 0), hops_->landed, mark_);
    moving_seconds_ = 0;
}

std::string Feed::set_up_for(bool hovers) {
    return std::exchange(is_set_to_hover_, hovers) == hovers
               ? ""
               : settings_.lift.set_up_command(hovers);
}

}  // namespace plotd::ebb
