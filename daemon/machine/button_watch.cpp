#include "plotd/daemon/machine/button_watch.hpp"

#include <utility>

namespace plotd {

ButtonWatch::Sight ButtonWatch::look(MachineConnection& connection, std::uint64_t stop) {
    if (std::exchange(stop_, stop) != stop) {
        phase_ = Phase::awaiting_release;
    }
    if (phase_ == Phase::given_up || !connection.device().has_button()) {
        return Sight::no_button;
    }
    if (!connection.is_present()) {
        phase_ = Phase::awaiting_release;
        return Sight::nothing;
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
        return std::exchange(phase_, Phase::armed) == Phase::pressed ? Sight::answer
                                                                     : Sight::nothing;
    }
    if (phase_ == Phase::armed) {
        phase_ = Phase::pressed;
    }
    return Sight::nothing;
}

}  // namespace plotd
