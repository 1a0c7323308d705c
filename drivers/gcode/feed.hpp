// Turns steps into lines of G-code, and a firmware's answers into proof of what has been drawn.
#pragma once

#include <deque>

#include "plotd/drivers/gcode/instructions.hpp"
#include "plotd/drivers/kit/motion/pen_tracker.hpp"
#include "plotd/drivers/kit/motion/step_queue.hpp"

namespace plotd::gcode {

struct Line {
    std::string text;
    Mark mark = 0;            // drawn once this line has been carried out
    bool is_block = false;    // it certainly takes a place in the planner
    bool is_barrier = false;  // it is answered only when all motion has ended
    bool is_guarded = false;  // it would leave stray ink if the line before it had been refused
};

// What follows the steps of a feed, once the pen is up.
struct Ending {
    bool lowers_pen = false;
    Controller::Moment moment = Controller::Moment::end;
    std::vector<std::string> own_lines;  // for that moment
};

class Feed {
public:
    struct FeedOptions {
        std::size_t unproven_blocks;  // how many a firmware can have accepted and not yet drawn
        double least_block;           // mm; shorter moves may take no place in the planner
        std::optional<double> longest_seconds;  // of one line, where a queue cannot be thrown away
        Ending ending;
    };

    // Its lines set the modes and lift the pen, follow the queue, lift the pen, and end in a
    // barrier.
    Feed(const Settings& settings, const Sheet& sheet, Size page, const Pen& pen, StepQueue& queue,
         const FeedOptions& options);

    // Null where there is none just now.
    const Line* peek();
    Line take();

    // For each line in turn, as the firmware accepts it.
    void accepted(const Line& line);

    // Where the machine will be once it has carried out the lines of the steps taken so far.
    const Destination& destination() const { return instructions_.destination(); }
    bool is_between_steps() const { return lines_.empty(); }

    std::size_t blocks_in_planner() const { return blocks_; }
    bool is_done() const { return has_ended_ && lines_.empty(); }

private:
    void add_step();
    void add_ending();
    void lift_to_stand();
    void collect(Mark mark);
    double longest_move(MotionModel::Pace pace) const;

    const Settings& settings_;
    const Sheet& sheet_;
    StepQueue& queue_;
    FeedOptions options_;
    MotionModel motion_;
    MotionModel::Pace pace_;
    std::string text_;
    Instructions instructions_{settings_, text_};
    PenTracker<Instructions> tracker_{instructions_};
    std::deque<Line> lines_;
    std::deque<Line> unproven_;
    std::size_t blocks_ = 0;  // among those
    PagePoint last_block_;
    Mark mark_;
    bool has_ended_ = false;
};

}  // namespace plotd::gcode
