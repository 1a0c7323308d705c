// The commands that wait to go to an EBB. The last moves are held back, so that a command for the
// pen can still be put in ahead of them.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "plotd/drivers/kit/motion/placement.hpp"
#include "plotd/drivers/kit/motion/step_queue.hpp"

namespace plotd::ebb {

// Shorter moves than this cannot be streamed without gaps.
inline constexpr std::int64_t shortest_slice_milliseconds = 6;

// A command that takes a place in the board's queue.
struct Order {
    std::string text;
    Mark mark;           // drawn once it has been carried out
    MachinePoint steps;  // the motors' count by then

    std::string set_up;  // a setting to send first, if any; it takes no place in the queue
    bool is_tied_to_next = false;  // the next order is due at once
};

class Orders {
public:
    Orders(Mark mark, MachinePoint steps) : mark_(mark), steps_(steps) {}

    bool is_ready() const { return !ready_.empty(); }

    // The next orders, which must reach the board together: it cannot wait for the host in between.
    std::vector<Order> take();

    // Holds back a move at constant speed, which ends at the count `to`.
    void add_move(std::int64_t milliseconds, MachinePoint to, Mark mark);
    double held_seconds() const { return static_cast<double>(held_milliseconds_) / 1000; }

    // Releases the oldest moves, whole, while the moves that are still held last at least
    // `seconds`.
    void hold_at_least(double seconds);

    // Releases moves until those that stay last no longer than this. One may be cut in two.
    void hold_at_most(double seconds);

    // Puts a command ahead of the moves that are held.
    void insert(std::string text, std::string set_up = {});

    // Puts a pen command ahead of the held moves. After those moves, the carriage waits for what is
    // left of `seconds`. The command is tied to those moves, since a pen that swung while the board
    // waited for them would leave a tail or a gap.
    void swing(std::string text, double seconds, Mark mark, std::string set_up = {});

    // Releases all moves, and puts a command after them.
    void append(std::string text, Mark mark, std::string set_up = {});

private:
    struct Slice {
        std::int64_t milliseconds;
        MachinePoint to;
        Mark mark;
    };

    void release(const Slice& slice);
    void release_oldest();

    std::deque<Order> ready_;
    std::deque<Slice> held_;
    std::int64_t held_milliseconds_ = 0;
    Mark mark_;  // both as of the last order that was released
    MachinePoint steps_;
};

}  // namespace plotd::ebb
