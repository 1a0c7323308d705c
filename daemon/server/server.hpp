// The network thread: it accepts clients, gives each a thread, and waits for signals.
#pragma once

#include <functional>
#include <memory>

#include "plotd/daemon/server/client_stream.hpp"
#include "plotd/daemon/server/connection_slot.hpp"
#include "plotd/protocol/base/address.hpp"

namespace plotd {

// What a listener does with its clients. Each listener has its own connection slots.
struct Service {
    std::function<void(ClientStream&, ConnectionSlot&)> serve;  // on the client's thread
    std::size_t slots;
};

// From its construction on, SIGTERM, SIGINT and SIGHUP wait for run() rather than end the process.
class Server {
public:
    virtual ~Server() = default;

    // `socket` is a listening Unix socket.
    virtual void listen(const Descriptor& socket, Service service) = 0;

    // Returns the port on which it listens.
    virtual std::uint16_t listen(const TcpAddress& address, Service service) = 0;

    // Serves this one client, and stops when it has gone.
    virtual void serve_only(Descriptor connection, Service service) = 0;

    // Serves until SIGTERM or SIGINT. For SIGHUP, `reload` is called on a thread of its own.
    virtual void run(const std::function<void()>& reload) = 0;

    // Returns when every session has completed its job.
    virtual void dismiss_clients() = 0;

    // From any thread.
    virtual std::uint64_t connections() const = 0;
};

std::unique_ptr<Server> make_server();

}  // namespace plotd
