#include <fmt/format.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#include <cerrno>
#include <memory>

#include <unistd.h>
#include "plotd/client.hpp"
#include "plotd/protocol/base/address.hpp"

namespace plotd {
namespace {

// The user's own daemon if there is one, else the system's.
std::string usual_socket() {
    constexpr const char* service_socket = "/run/plotd/plotd.sock";
    const std::string own = default_socket();
    const bool has_own = environment("PLOTD_SOCKET") || ::access(own.c_str(), F_OK) == 0;
    return !has_own && ::access(service_socket, F_OK) == 0 ? service_socket : own;
}

Descriptor connect_unix(const std::string& path) {
    const UnixAddress address(path);
    Descriptor socket = address.new_socket();
    if (::connect(socket.number(), address.get(), address.size()) == 0) {
        return socket;
    }
    if (errno == ENOENT || errno == ECONNREFUSED) {
        throw Error(
            fmt::format("no daemon is listening on {}. Start one with `plotd &` or `sudo systemctl "
                        "start plotd`, or set PLOTD_SOCKET.",
                        path));
    }
    if (errno == EACCES) {
        throw Error(
            fmt::format("you may not use {}. For the system's daemon, join its group: `sudo "
                        "adduser $USER plotd`.",
                        path));
    }
    throw_system_error("cannot connect to " + path);
}

Descriptor connect_tcp(const std::string& name, const TcpAddress& address) {
    addrinfo hints{};
    hints.ai_socktype = SOCK_STREAM;
    addrinfo* found = nullptr;
    const int fault =
        ::getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &hints, &found);
    if (fault != 0) {
        throw Error(fmt::format("cannot find {}: {}", address.host, ::gai_strerror(fault)));
    }
    const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, ::freeaddrinfo);
    for (const addrinfo* at = found; at != nullptr; at = at->ai_next) {
        Descriptor socket(::socket(at->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0), name);
        if (socket.is_open() && ::connect(socket.number(), at->ai_addr, at->ai_addrlen) == 0) {
            const int on = 1;
            ::setsockopt(socket.number(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
            return socket;
        }
    }
    throw_system_error("cannot connect to " + name);
}

}  // namespace

Client connect(const std::string& address, const std::string& token) {
    constexpr std::string_view tcp = "tcp://";
    const std::string where = address.empty() ? usual_socket() : address;
    if (!where.starts_with(tcp)) {
        return Client(connect_unix(where));
    }
    return Client(connect_tcp(where, parse_tcp_address(where.substr(tcp.size()))),
                  token.empty() ? environment("PLOTD_TOKEN").value_or("") : token);
}

}  // namespace plotd
