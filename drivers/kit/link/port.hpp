// Opens serial ports, USB printer ports and TCP connections to machines.
#pragma once

#include <atomic>
#include <optional>
#include <string>

#include "plotd/drivers/kit/link/raw_mode.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/option_table.hpp"

namespace plotd {

// The machine cannot be reached, so there is no use in telling it anything more.
class LinkError : public Error {
public:
    using Error::Error;
};

// Its port does not exist, or its host takes no connection.
class OfflineError : public LinkError {
public:
    using LinkError::LinkError;
};

enum class Handshake { none, xon_xoff, hardware };

struct LinkSettings {
    std::string target;  // a port's path, or tcp://HOST:PORT
    unsigned baud = 9600;
    Handshake handshake = Handshake::none;
    double timeout = 10;  // seconds of silence after which the machine counts as gone
    Framing framing;

    static OptionTable options(std::string_view usual_baud, std::string_view usual_timeout);

    // Nothing if the target is a folder rather than a machine. A path that does not exist is a
    // folder, unless it is under /dev, has a `baud`, or `was_machine` when the daemon last saw it.
    static std::optional<LinkSettings> read(const std::string& target, TableReader& options,
                                            bool was_machine);

    bool operator==(const LinkSettings&) const = default;

    bool is_tcp() const;

    // Each character also has a start bit and a stop bit.
    double seconds_to_send(double characters) const {
        return characters * (framing.data_bits + (framing.parity == Parity::none ? 2 : 3)) / baud;
    }

    // Whether the target is, or links to, a port such as /dev/usb/lp0. It is only written to.
    bool is_printer_port() const;

    // "/dev/ttyUSB0 at 9600 baud"
    std::string describe() const;
};

// A descriptor that does not block. A serial port is this process's alone until it is closed.
Descriptor open_port(const LinkSettings& settings, const std::atomic<bool>& is_abandoned = false);

// What the system has taken and not yet sent.
std::size_t port_backlog(const Descriptor& port);

// Discards unsent bytes first, because closing would otherwise wait for them.
void close_port(Descriptor port);

}  // namespace plotd
