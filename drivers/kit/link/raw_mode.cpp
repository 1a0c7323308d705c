#include "plotd/drivers/kit/link/raw_mode.hpp"

#include <asm/termbits.h>
#include <sys/ioctl.h>

#include <array>
#include <map>

#include "plotd/protocol/base/error.hpp"

namespace plotd {
namespace {

// Other programs, stty among them, can read back only the classic codes.
tcflag_t code_for(unsigned baud) {
    const std::map<unsigned, tcflag_t> classic{{300, B300},     {1200, B1200},   {2400, B2400},
                                               {4800, B4800},   {9600, B9600},   {19200, B19200},
                                               {38400, B38400}, {57600, B57600}, {115200, B115200}};
    return classic.contains(baud) ? classic.at(baud) : BOTHER;
}

tcflag_t code_for(Framing framing) {
    constexpr std::array<tcflag_t, 3> parities{0, PARENB, PARENB | PARODD};
    return (framing.data_bits == 7 ? CS7 : CS8) |
           parities.at(static_cast<std::size_t>(framing.parity));
}

}  // namespace

void set_raw_mode(const Descriptor& port, unsigned baud, Framing framing) {
    termios2 settings{};
    if (::ioctl(port.number(), TCGETS2, &settings) == 0) {
        settings.c_cflag &= ~(CBAUD | CIBAUD | HUPCL | CSIZE | PARENB | PARODD | CMSPAR | CSTOPB);
        settings.c_cflag |= code_for(baud) | code_for(framing) | CREAD | CLOCAL;
        // An adapter may hand the parity bit on as an eighth data bit.
        settings.c_iflag = framing.data_bits == 7 ? ISTRIP : 0;
        settings.c_oflag = settings.c_lflag = 0;
        settings.c_cc[VMIN] = 1;
        settings.c_cc[VTIME] = 0;
        settings.c_ispeed = settings.c_ospeed = baud;
        if (::ioctl(port.number(), TCSETS2, &settings) == 0) {
            return;
        }
    }
    throw_system_error("cannot set " + port.name() + " to " + std::to_string(baud) + " baud");
}

}  // namespace plotd
