// A Channel on a stream socket, Unix or TCP.
#pragma once

#include <memory>

#include "plotd/daemon/server/channel.hpp"
#include "plotd/protocol/base/descriptor.hpp"

namespace plotd {

class SocketChannel : public Channel {
public:
    // From any thread: ends every wait from now on.
    virtual void stop() = 0;

    // Ends the conversation so that the last reply arrives. Closing with input unread would reset
    // the connection, and the client might never learn what it did wrong.
    virtual void close_gently() = 0;
};

std::unique_ptr<SocketChannel> make_socket_channel(Descriptor socket);

}  // namespace plotd
