// Asks whatever is on a port what it is. Nothing that is sent makes a machine move.
#pragma once

#include <array>

#include "plotd/drivers/kit/link/protocol_io.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd {

struct Identity {
    DeviceUri uri;  // a driver and its options, without a target
    std::string said;
};

// The speeds that are worth trying, the likeliest first.
inline constexpr std::array usual_bauds{115200U, 250000U, 9600U};

// For a port that has just been opened. Nothing if no known machine answers at this speed.
Task<std::optional<Identity>> identify_machine(ProtocolIo& io, unsigned baud);

}  // namespace plotd
