// Turns moves and draws into the fewest things that a pen has to do.
#pragma once

#include <optional>

#include "plotd/drivers/kit/motion/placement.hpp"

namespace plotd {

// `Instructions` has lift(), travel(MachinePoint), lower() and line(MachinePoint). No move has zero
// length, so a stroke shorter than the machine's unit comes out as a dot.
template <class Instructions>
class PenTracker {
public:
    explicit PenTracker(Instructions& instructions) : instructions_(instructions) {}

    void add(Action action, MachinePoint point) {
        if (action == Action::draw && !down_) {
            instructions_.lower();
            down_ = true;
        }
        if (point == at_) {
            return;
        }
        if (action == Action::draw) {
            instructions_.line(point);
        } else {
            lift();
            instructions_.travel(point);
        }
        at_ = point;
    }

    void lift() {
        if (down_) {
            instructions_.lift();
            down_ = false;
        }
    }

    bool is_down() const { return down_; }
    bool has_position() const { return at_.has_value(); }

    // Call this after anything that may have moved the carriage, such as a change of pen.
    void forget_position() { at_.reset(); }

private:
    Instructions& instructions_;
    std::optional<MachinePoint> at_;
    bool down_ = false;
};

}  // namespace plotd
