// Turns moves and draws into the fewest things that a pen has to do.
#pragma once

#include <optional>

#include "plotd/drivers/kit/motion/placement.hpp"

namespace plotd {

// `Instructions` has lift(), travel(MachinePoint), lower() and line(MachinePoint). It also has
// lift_quickly(from, to), which lifts the pen for that hop alone, or else returns false. No move
// has zero length, so a stroke shorter than the machine's unit comes out as a dot.
template <class Instructions>
class PenTracker {
public:
    explicit PenTracker(Instructions& instructions) : instructions_(instructions) {}

    void add(Action action, MachinePoint point) { add(action, point, point); }

    // For a piece of a step that ends at `end`.
    void add(Action action, MachinePoint point, MachinePoint end) {
        if (action == Action::draw && !down_) {
            instructions_.lower();
            down_ = true;
            is_in_hop_ = false;
        }
        if (point == at_) {
            return;
        }
        if (action == Action::draw) {
            instructions_.line(point);
        } else {
            leave_paper_for(end);
            instructions_.travel(point);
        }
        at_ = point;
    }

    // All the way.
    void lift() {
        if (down_ || is_in_hop_) {
            instructions_.lift();
            down_ = is_in_hop_ = false;
        }
    }

    bool is_down() const { return down_; }
    bool has_position() const { return at_.has_value(); }

    // Call this after anything that may have moved the carriage, such as a change of pen.
    void forget_position() { at_.reset(); }

private:
    void leave_paper_for(MachinePoint end) {
        if (down_ && at_ && instructions_.lift_quickly(*at_, end)) {
            down_ = false;
            is_in_hop_ = true;
        } else if (down_) {
            lift();
        }
    }

    Instructions& instructions_;
    std::optional<MachinePoint> at_;
    bool down_ = false;
    bool is_in_hop_ = false;
};

}  // namespace plotd
