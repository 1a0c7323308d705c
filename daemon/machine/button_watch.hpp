// Lets the operator answer a stop with the machine's own button.
#pragma once

#include "plotd/daemon/machine/connection.hpp"

namespace plotd {

// Belongs to the machine's thread.
class ButtonWatch {
public:
    static constexpr Duration interval = std::chrono::milliseconds(100);

    enum class Sight { nothing, answer, no_button };

    // Looks once. A press counts only if it began after this stop was first looked at, and only
    // when it is over: a button that is still down would pause the plot again.
    Sight look(MachineConnection& connection, std::uint64_t stop);

private:
    enum class Phase { awaiting_release, armed, pressed, given_up };

    std::uint64_t stop_ = 0;
    Phase phase_ = Phase::awaiting_release;
};

}  // namespace plotd
