// Lets the operator answer a stop with the machine's own button.
#pragma once

#include "plotd/daemon/machine/connection.hpp"

namespace plotd {

// Belongs to the machine's thread.
class ButtonWatch {
public:
    static constexpr Duration interval = std::chrono::milliseconds(100);

    enum class Result { waiting, pressed, no_button };

    // A press counts only if it began after the first poll for this stop. It is reported on
    // release, because a button that is still down would pause the plot again.
    Result poll(MachineConnection& connection, std::uint64_t stop);

private:
    enum class Phase { awaiting_release, armed, pressed, given_up };

    std::uint64_t stop_ = 0;
    Phase phase_ = Phase::awaiting_release;
};

}  // namespace plotd
