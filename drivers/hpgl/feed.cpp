#include "plotd/drivers/hpgl/feed.hpp"

namespace plotd::hpgl {
namespace {

// An instruction that is running cannot be stopped, so this is how long a pause may take.
constexpr double longest_seconds = 0.8;

}  // namespace

Feed::Feed(const Settings& settings, const Sheet& sheet, const MotionModel& motion, const Pen& pen,
           StepQueue& queue)
    : sheet_(sheet),
      queue_(queue),
      motion_(motion),
      pace_(motion.pace_of(pen)),
      enough_bytes_(settings.profile.buffer / 16),
      instructions_(settings, text_),
      mark_(queue.proven()) {
    instructions_.omit_line_feeds();
    instructions_.lift();
    end_instruction();
}

const Instruction* Feed::peek() {
    while (ready_.empty() && !has_ended_) {
        if (queue_.is_over()) {
            tracker_.lift();
            has_ended_ = true;
        } else if (queue_.peek() != nullptr) {
            add_step();
            continue;
        }
        end_instruction();
        break;
    }
    return ready_.empty() ? nullptr : &ready_.front();
}

Instruction Feed::take() {
    Instruction instruction = std::move(ready_.front());
    ready_.pop_front();
    return instruction;
}

void Feed::add_step() {
    const bool is_draw = queue_.peek()->action == Action::draw;
    const MotionModel::Pace pace = is_draw ? pace_ : motion_.travel;
    const PagePoint from = queue_.position();
    const Step step = queue_.take(is_draw ? pace.speed * longest_seconds : MotionModel::unlimited);
    const double length = distance(from, step.to);
    const double seconds =
        length / pace.speed + (is_draw != tracker_.is_down() ? motion_.pen_delay : 0) +
        std::min(pace.speed / pace.acceleration, 2 * std::sqrt(length / pace.acceleration));
    if (seconds_ + seconds > longest_seconds && !text_.ends_with("PD")) {
        end_instruction();
    }
    tracker_.add(step.action, sheet_.to_units(step.to));
    collect();
    mark_ = step.mark;
    seconds_ += seconds;
    if (text_.size() >= enough_bytes_) {
        end_instruction();
    }
}

void Feed::end_instruction() {
    instructions_.end_instruction();
    collect();
}

void Feed::collect() {
    for (std::size_t end = text_.find(';'); end != std::string::npos; end = text_.find(';')) {
        ready_.push_back({text_.substr(0, end + 1), mark_, std::exchange(seconds_, 0)});
        text_.erase(0, end + 1);
    }
}

}  // namespace plotd::hpgl
