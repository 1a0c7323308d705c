#include "plotd/daemon/machine/button_watch.hpp"

#include <utility>

namespace plotd {

ButtonWatch::Result ButtonWatch::poll(MachineConnection& connection, std::uint64_t stop) {
    if (std::exchange(stop_, stop) != stop) {
        phase_ = Phase::awaiting_release;
    }
    if (phase_ == Phase::given_up || !connection.device().has_button()) {
        return Result::no_button;
    }
    if (!connection.is_present()) {
        phase_ = Phase::awaiting_release;
        return Result::waiting;
    }
    bool is_down = false;
    try {
        is_down = connection.take_button_press();
    } catch (const Error&) {
        // A machine that is there but does not answer is not asked again during this stop.
        phase_ = connection.is_present() ? Phase::given_up : Phase::awaiting_release;
        throw;
    }
    if (!is_down) {
        return std::exchange(phase_, Phase::armed) == Phase::pressed ? Result::pressed
                                                                     : Result::waiting;
    }
    if (phase_ == Phase::armed) {
        phase_ = Phase::pressed;
    }
    return Result::waiting;
}

}  // namespace plotd
