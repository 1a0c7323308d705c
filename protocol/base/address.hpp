// Where clients and the daemon meet.
#pragma once

#include <sys/socket.h>
#include <sys/un.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "plotd/protocol/base/descriptor.hpp"

namespace plotd {

struct TcpAddress {
    std::string host;
    std::uint16_t port = 0;
};

// "HOST:PORT" or "[IPV6]:PORT".
TcpAddress parse_tcp_address(std::string_view text);

// The variable's value, unless it is unset or empty.
std::optional<std::string> environment(const char* name);

// $PLOTD_SOCKET, else $XDG_RUNTIME_DIR/plotd.sock, else /tmp/plotd-UID/plotd.sock. The folder in
// /tmp is made if it is missing, and is refused if other users have access to it.
std::string default_socket();

class UnixAddress {
public:
    // Throws Error if the path is too long for a socket.
    explicit UnixAddress(const std::filesystem::path& path);

    const sockaddr* get() const { return reinterpret_cast<const sockaddr*>(&address_); }
    socklen_t size() const { return sizeof address_; }

    // A stream socket that is neither bound nor connected yet.
    Descriptor new_socket(int flags = 0) const;

private:
    sockaddr_un address_{};
};

}  // namespace plotd
