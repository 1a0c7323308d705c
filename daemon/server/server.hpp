// The network thread: it accepts clients, gives each a thread, and waits for the signal to stop.
#pragma once

#include <memory>
#include <string>

#include "plotd/daemon/spool/spool.hpp"
#include "plotd/protocol/address.hpp"

namespace plotd {

// From its construction on, SIGTERM and SIGINT wait for run() rather than end the process.
class Server {
public:
    Server();
    ~Server();

    // `listener` is a listening Unix socket.
    void listen(const Descriptor& listener);

    // Gives the address that it is bound to.
    std::string listen(const TcpAddress& address, const std::string& token);

    // Serves this one client, and stops when it has gone.
    void serve_only(Descriptor connection);

    // Returns after a signal, when every session has completed its job.
    void run(Spool& spool);

private:
    class Loop;
    std::unique_ptr<Loop> loop_;
};

}  // namespace plotd
