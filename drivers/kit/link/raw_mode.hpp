// The serial settings that Asio cannot make. Apart, because Linux's termios2 clashes with
// <termios.h>.
#pragma once

#include "plotd/protocol/base/descriptor.hpp"

namespace plotd {

// Bytes pass unchanged, at any rate, Marlin's 250,000 too. DTR stays up when the port is closed:
// its next rise would reboot an Arduino, and with that the machine would forget where it is.
void set_raw_mode(const Descriptor& port, unsigned baud);

}  // namespace plotd
