// The serial settings that Asio cannot make. They have a file of their own, because Linux's
// termios2 cannot be included together with <termios.h>.
#pragma once

#include "plotd/protocol/base/descriptor.hpp"

namespace plotd {

enum class Parity { none, even, odd };

struct Framing {
    unsigned data_bits = 8;
    Parity parity = Parity::none;

    bool operator==(const Framing&) const = default;
};

// Makes the port pass bytes unchanged, at any baud rate, including Marlin's 250,000. DTR stays high
// when the port is closed. Otherwise opening it again would reboot an Arduino, and the machine
// would forget its position.
void set_raw_mode(const Descriptor& port, unsigned baud, Framing framing);

}  // namespace plotd
