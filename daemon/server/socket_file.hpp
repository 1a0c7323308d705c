// The daemon's claim on the path of its Unix socket.
#pragma once

#include <optional>

#include "plotd/protocol/base/descriptor.hpp"

namespace plotd {

// A listening socket to which only its owner and `group` may connect. It replaces a socket that
// a dead daemon left behind, but never a live socket or any other file. The destructor removes
// the socket's file.
class SocketFile {
public:
    SocketFile(std::filesystem::path path, std::optional<unsigned> group);
    SocketFile(const SocketFile&) = delete;
    SocketFile& operator=(const SocketFile&) = delete;
    ~SocketFile();

    const std::filesystem::path& path() const { return path_; }
    const Descriptor& socket() const { return socket_; }

private:
    std::filesystem::path path_;
    Descriptor socket_;
};

}  // namespace plotd
