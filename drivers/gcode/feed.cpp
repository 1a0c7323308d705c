#include "plotd/drivers/gcode/feed.hpp"

#include "plotd/protocol/base/strings.hpp"

namespace plotd::gcode {

Feed::Feed(const Settings& settings, const Sheet& sheet, Size page, const Pen& pen,
           StepQueue& queue, const FeedOptions& options)
    : settings_(settings),
      sheet_(sheet),
      queue_(queue),
      options_(options),
      motion_(settings.motion(page)),
      pace_(motion_.pace_of(pen)),
      last_block_(queue.position()),
      mark_(queue.proven()) {
    instructions_.use_pen(pen);
    instructions_.start_over();
    collect(mark_);
    instructions_.cut_z_moves(std::clamp(
        static_cast<int>(std::ceil(motion_.z_travel / longest_move(motion_.z_down))), 1, 100));
}

double Feed::longest_move(MotionModel::Pace pace) const {
    // Grbl travels at the top rate of its axes.
    const double speed = pace.speed < MotionModel::unlimited
                             ? pace.speed
                             : std::max(motion_.axis_speed.x, motion_.axis_speed.y);
    return options_.longest_seconds ? speed * *options_.longest_seconds : MotionModel::unlimited;
}

const Line* Feed::peek() {
    while (lines_.empty() && !has_ended_) {
        if (queue_.is_over()) {
            add_ending();
        } else if (queue_.peek() != nullptr) {
            add_step();
        } else {
            if (settings_.may_pen_spring_up()) {
                lift_to_stand();
                collect(mark_);
            }
            break;
        }
    }
    return lines_.empty() ? nullptr : &lines_.front();
}

Line Feed::take() {
    Line line = std::move(lines_.front());
    lines_.pop_front();
    return line;
}

void Feed::add_step() {
    const bool is_draw = queue_.peek()->action == Action::draw;
    const MachinePoint end = sheet_.to_units(queue_.peek()->to);
    const Step step = queue_.take(longest_move(is_draw ? pace_ : motion_.travel));
    const bool was_down = tracker_.is_down();
    tracker_.add(step.action, sheet_.to_units(step.to), end);
    collect(step.mark);
    if (lines_.empty()) {
        return;
    }
    // The pen must be up before it travels, and have arrived before it goes down.
    for (Line& line : lines_) {
        line.is_guarded = !is_draw && line.text.starts_with("G0 X");
    }
    lines_.front().is_guarded |= is_draw && !was_down;
    if (distance(last_block_, step.to) >= options_.least_block) {
        last_block_ = step.to;
        lines_.back().is_block = true;
    }
}

// A spring would take the pen up without the firmware counting it, so the pen is driven there
// first.
void Feed::lift_to_stand() {
    tracker_.lift();
    if (settings_.may_pen_spring_up()) {
        instructions_.rest_pen();
    }
}

// `ok` means queued, not drawn. Only M400 and G4 are answered once the pen has got there.
void Feed::add_ending() {
    lift_to_stand();
    const Ending& ending = options_.ending;
    instructions_.put_own_lines(ending.moment, ending.own_lines);
    if (ending.lowers_pen) {
        instructions_.lower();
    }
    text_ += settings_.is_marlin() ? "M400\n" : "G4 P0.01\n";
    collect(mark_);
    has_ended_ = true;
}

void Feed::collect(Mark mark) {
    for (const std::string_view text : split(text_, '\n')) {
        if (!text.empty()) {
            const bool moves_z = settings_.lift == PenLift::z && text.find(" Z") == 2;
            lines_.push_back({std::string(text), mark_, moves_z && tracker_.has_position(),
                              text.starts_with("G4 ") || text == "M400"});
        }
    }
    if (!text_.empty()) {
        lines_.back().mark = mark;
    }
    text_.clear();
    mark_ = mark;
}

void Feed::accepted(const Line& line) {
    unproven_.push_back(line);
    blocks_ += line.is_block ? 1 : 0;
    while (!unproven_.empty() && (line.is_barrier || blocks_ > options_.unproven_blocks)) {
        queue_.prove(unproven_.front().mark);
        blocks_ -= unproven_.front().is_block ? 1 : 0;
        unproven_.pop_front();
    }
}

}  // namespace plotd::gcode
