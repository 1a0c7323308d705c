// Gives each frame its time as it arrives, so that the journal can replay the job's real timing.
#pragma once

#include <chrono>

#include "plotd/protocol/command.hpp"

namespace plotd {

class FrameClock {
public:
    // In a live job, a frame that states no time gets its time of arrival. A job that is read from
    // a file has only the times that it states.
    explicit FrameClock(bool is_live) : is_live_(is_live) {}

    // Throws Error for a time that is out of order or out of range.
    Frame stamp(Frame frame);

private:
    using Clock = std::chrono::steady_clock;

    bool is_live_;
    std::optional<Frame> last_;
    Clock::time_point origin_;  // when the job's time was 0
};

}  // namespace plotd
