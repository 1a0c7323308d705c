// Turns steps into whole HP-GL instructions, each short in bytes and in time.
#pragma once

#include <deque>

#include "plotd/drivers/hpgl/instructions.hpp"
#include "plotd/drivers/kit/motion/pen_tracker.hpp"
#include "plotd/drivers/kit/motion/step_queue.hpp"

namespace plotd::hpgl {

struct Instruction {
    std::string text;
    Mark mark = 0;       // drawn once it has been carried out
    double seconds = 0;  // roughly
};

class Feed {
public:
    // Its instructions lift the pen, follow the queue, and lift the pen.
    Feed(const Settings& settings, const Sheet& sheet, const MotionModel& motion, const Pen& pen,
         StepQueue& queue);

    // Null where there is none just now.
    const Instruction* peek();
    Instruction take();

    bool is_done() const { return has_ended_ && ready_.empty(); }
    bool has_moved() const { return tracker_.has_position(); }

private:
    void add_step();
    void collect();
    void end_instruction();

    const Sheet& sheet_;
    StepQueue& queue_;
    MotionModel motion_;
    MotionModel::Pace pace_;
    std::size_t enough_bytes_;
    std::string text_;
    Instructions instructions_;
    PenTracker<Instructions> tracker_{instructions_};
    std::deque<Instruction> ready_;
    Mark mark_;
    double seconds_ = 0;  // of the unfinished instruction
    bool has_ended_ = false;
};

}  // namespace plotd::hpgl
