// The instructions that have been sent to a plotter and are not yet proven.
#pragma once

#include <deque>

#include "plotd/drivers/hpgl/feed.hpp"
#include "plotd/drivers/kit/link/link.hpp"

namespace plotd::hpgl {

// Those that the plotter has not read always fit its buffer, so the buffer cannot overflow. All of
// them together are at most `most_unproven` bytes, which bounds what is drawn twice after a fault.
class SendWindow {
public:
    SendWindow(StepQueue& queue, std::size_t buffer, std::size_t most_unproven)
        : queue_(queue), buffer_(buffer), most_unproven_(most_unproven) {}

    std::size_t sent() const { return sent_; }
    std::size_t checked() const { return checked_; }
    bool is_drained() const { return std::min(read_, checked_) == sent_; }
    Duration duration() const { return duration_of(seconds_); }
    Mark last_mark() const { return entries_.empty() ? queue_.proven() : entries_.back().mark; }

    bool has_room_for(std::size_t bytes) const;
    void add(const Instruction& instruction);

    // So many of the bytes sent have left the plotter's buffer.
    void plotter_has_read(std::size_t bytes);

    // The same, from its answer to ESC.B, which was asked after `arrived` bytes. True if the
    // plotter has read more than was known.
    bool plotter_has_free(long free_bytes, std::size_t arrived);

    // So many of the bytes sent have arrived undamaged.
    void plotter_has_checked(std::size_t bytes);

private:
    struct Entry {
        std::size_t end;
        Mark mark;
        double seconds;
    };

    void prove();

    StepQueue& queue_;
    std::size_t buffer_;
    std::size_t most_unproven_;
    std::deque<Entry> entries_;
    std::size_t sent_ = 0;
    std::size_t read_ = 0;
    std::size_t checked_ = 0;
    std::size_t proven_ = 0;
    double seconds_ = 0;
};

}  // namespace plotd::hpgl
