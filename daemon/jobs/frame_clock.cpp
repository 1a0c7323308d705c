#include "plotd/daemon/jobs/frame_clock.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {

Frame FrameClock::stamp(Frame frame) {
    if (frame.hold && !(*frame.hold > 0 && *frame.hold <= max_frame_seconds)) {
        throw Error(
            fmt::format("a frame lasts more than 0 and at most the limit of {} seconds, not {}",
                        max_frame_seconds, *frame.hold));
    }
    const double before = last_ ? *last_->at : 0;
    const double latest = before + max_frame_seconds;
    if (frame.at && (*frame.at < before || *frame.at > latest)) {
        throw Error(fmt::format("this frame's time must be from {} to {}, not {}", before, latest,
                                *frame.at));
    }
    const Clock::time_point now = Clock::now();
    if (!frame.at && last_ && !last_->hold) {
        const double arrival = is_live_ ? std::chrono::duration<double>(now - origin_).count() : 0;
        frame.at = std::clamp(arrival, before + Frame::shortest, latest);
    } else {
        frame.at = frame.at.value_or(last_ ? before + last_->hold.value_or(0) : 0);
        origin_ = now - std::chrono::duration_cast<Clock::duration>(
                            std::chrono::duration<double>(std::min(*frame.at, 1e9)));
    }
    last_ = frame;
    return frame;
}

}  // namespace plotd
