// A ClientStream on a stream socket, Unix or TCP.
#pragma once

#include <memory>

#include "plotd/daemon/server/client_stream.hpp"
#include "plotd/protocol/base/descriptor.hpp"

namespace plotd {

class SocketStream : public ClientStream {
public:
    // From any thread: ends every wait from now on.
    virtual void stop() = 0;

    // Ends the conversation so that the last reply arrives. Closing with input unread would reset
    // the connection, and the client might never learn what it did wrong.
    virtual void close_gently() = 0;
};

std::unique_ptr<SocketStream> make_socket_stream(Descriptor socket);

}  // namespace plotd
