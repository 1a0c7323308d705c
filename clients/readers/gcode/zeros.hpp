// Where a program's coordinates count from: its work systems, G52 and G92.
#pragma once

#include "plotd/clients/readers/gcode/block.hpp"

namespace plotd::gcode_reader {

// X, Y and Z, in millimetres from the zero that the file started with.
using Axes = std::array<double, 3>;

class Zeros {
public:
    Axes origin() const {
        Axes sum{};
        for (std::size_t axis = 0; axis < 3; ++axis) {
            sum[axis] = systems_.at(active_).zero[axis] + local_[axis] + shift_[axis];
        }
        return sum;
    }

    // For G10, G52, G54 to G59, G92 and G92.1, with the tool at `at`. False for any other code.
    bool follow(double code, const Block& block, const Axes& at, double unit) {
        if (code == 92) {
            declare(shift_, 3, block, at, unit);
        } else if (code == 92.1) {
            shift_ = {};
        } else if (code == 52) {
            set(local_, block, unit);
        } else if (code >= 54 && code <= 59 && code == static_cast<int>(code)) {
            active_ = static_cast<std::size_t>(code) - 54;
        } else if (code == 10 && (block['l'] == 2 || block['l'] == 20) && block['p'] >= 0 &&
                   block['p'] <= 6) {
            set_system(block, at, unit);
        } else {
            return false;
        }
        return true;
    }

    // Call it for each move that may draw. False if only the machine knows where the present work
    // system lies beside the first one that was used.
    bool use() {
        first_used_ = first_used_.value_or(active_);
        return active_ == first_used_ ||
               (systems_.at(active_).is_set && systems_.at(*first_used_).is_set);
    }

private:
    struct System {
        Axes zero{};
        bool is_set = false;
    };

    // Heights are left as the file gives them, since the rule for the pen names those.
    static void set(Axes& offset, const Block& block, double unit) {
        for (std::size_t axis = 0; axis < 2; ++axis) {
            offset[axis] = block["xyz"[axis]] ? *block["xyz"[axis]] * unit : offset[axis];
        }
    }

    // Changes `offset` so that the tool's place has the block's coordinates.
    void declare(Axes& offset, std::size_t axes, const Block& block, const Axes& at,
                 double unit) const {
        const Axes before = origin();
        for (std::size_t axis = 0; axis < axes; ++axis) {
            if (const std::optional<double>& word = block["xyz"[axis]]) {
                offset[axis] += at[axis] - *word * unit - before[axis];
            }
        }
    }

    void set_system(const Block& block, const Axes& at, double unit) {
        const std::size_t active = active_;
        active_ = *block['p'] < 1 ? active_ : static_cast<std::size_t>(*block['p']) - 1;
        System& system = systems_.at(active_);
        if (block['l'] == 2) {
            set(system.zero, block, unit);
        } else {
            declare(system.zero, 2, block, at, unit);
        }
        system.is_set |= block['x'] || block['y'];
        active_ = active;
    }

    std::array<System, 6> systems_;
    std::size_t active_ = 0;
    std::optional<std::size_t> first_used_;
    Axes local_{};
    Axes shift_{};
};

}  // namespace plotd::gcode_reader
