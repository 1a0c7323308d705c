// A machine's line and its clock. Tests replace both, to run a plot on simulated time.
#pragma once

#include <chrono>
#include <functional>
#include <memory>

#include "plotd/drivers/kit/link/port.hpp"

namespace plotd {

using Time = std::chrono::steady_clock::time_point;
using Duration = std::chrono::steady_clock::duration;

inline Duration duration_of(double seconds) {
    return std::chrono::duration_cast<Duration>(std::chrono::duration<double>(seconds));
}

// All but is_present(), wake() and abandon() belong to the machine's thread.
class Link {
public:
    virtual ~Link() = default;

    // False if its port does not exist, as when the machine is unplugged.
    virtual bool is_present() const = 0;

    // `port` is the link's own, unless the machine has been found on another. Throws OfflineError
    // if there is nothing to connect to, and Error for any other fault.
    virtual void open(const std::string& port) = 0;

    virtual void close() = 0;
    virtual bool is_open() const = 0;

    virtual Time now() const = 0;

    // Returns on input, on room to write if that is wanted, on wake(), or at the deadline.
    // Time::max() is no deadline. A link that is closed can wait too.
    virtual void wait(bool wants_to_write, Time deadline) = 0;

    // Ends the present wait, or else the next.
    virtual void wake() = 0;

    // The daemon is stopping, so an open() that is waiting for the network gives up. From any
    // thread.
    virtual void abandon() {}

    // Neither of these waits, and both throw LinkError if the line is broken. The bytes that were
    // read are valid until the next call. write() gives the number of bytes that it took.
    virtual std::string_view read() = 0;
    virtual std::size_t write(std::string_view bytes) = 0;

    // The bytes that write() has taken and that have not been sent yet.
    virtual std::size_t backlog() const = 0;
};

using MakeLink = std::function<std::unique_ptr<Link>(const LinkSettings&)>;

// A serial port, a printer port or a TCP connection, on the real clock.
std::unique_ptr<Link> make_port_link(const LinkSettings& settings);

}  // namespace plotd
