#include "plotd/daemon/machine/button_watch.hpp"

#include <utility>

namespace plotd {

ButtonWatch::Sight ButtonWatch::look(MachineConnection& connection, std::uint64_t stop) {
    if (std::exchange(stop_, stop) != stop) {
        phase_ = Phase::awaiting_release;
    }
    if (phase_ == Phase::given_up || !connection.knowledge().device->has_button()) {
        return Sight::no_button;
    }
    if (!connection.is_present()) {
        phase_ = Phase::awaiting_release;
        return Sight::nothing;
    }
    const Phase before = phase_;
    bool is_down = false;
    try {
        is_down = connection.take_button_press();
    } catch (const Error&) {
        // A machine that is there but does not answer is not asked again during this stop.
        phase_ = connection.is_present() ? Phase::given_up : Phase::awaiting_release;
        throw;
    }
    if (is_down) {
        phase_ = before == Phase::awaiting_release ? before : Phase::pressed;
        return Sight::nothing;
    }
    phase_ = Phase::armed;
    return before == Phase::pressed ? Sight::answer : Sight::nothing;
}

}  // namespace plotd
