// Asks whatever is on a port what it is. Nothing that is sent makes a machine move.
#pragma once

#include <array>

#include "plotd/drivers/kit/link/protocol_io.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd {

struct Identity {
    DeviceUri uri;  // a driver and its options, without a target
    std::string said;
    bool needs_baud = true;
    bool is_busy = false;  // with a job of another program's, so it could not be asked further
};

// The speeds that are worth trying, the likeliest first.
inline constexpr std::array usual_bauds{115200U, 250000U, 9600U};

// Throws Error if a line that the machine has said shows it to run Klipper.
void refuse_klipper(std::string_view line);

// For a port that has just been opened. Nothing if no known machine answers at this speed.
// Throws Error for a machine that is known, and that no driver suits.
Task<std::optional<Identity>> identify_machine(ProtocolIo& io, unsigned baud);

}  // namespace plotd
