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
    Server();
    ~Server();

    // `listener` is a listening Unix socket.
    void listen(const Descriptor& listener, Service service);

    // Returns the port on which it listens.
    std::uint16_t listen(const TcpAddress& address, Service service);

    // Serves this one client, and stops when it has gone.
    void serve_only(Descriptor connection, Service service);

    // Serves until SIGTERM or SIGINT. For SIGHUP, `reload` is called on a thread of its own.
    void run(const std::function<void()>& reload);

    // Returns when every session has completed its job.
    void dismiss_clients();

    // From any thread.
    std::uint64_t connections() const;

private:
    class Loop;
    std::unique_ptr<Loop> loop_;
};

}  // namespace plotd
