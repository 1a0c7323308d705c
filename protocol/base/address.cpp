#include "plotd/protocol/base/address.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd {
namespace {

std::string private_folder() {
    std::string folder = fmt::format("/tmp/plotd-{}", ::geteuid());
    struct stat status {};
    if ((::mkdir(folder.c_str(), 0700) != 0 && errno != EEXIST) ||
        ::lstat(folder.c_str(), &status) != 0) {
        throw_system_error("cannot make " + folder);
    }
    if (!S_ISDIR(status.st_mode) || status.st_uid != ::geteuid() || (status.st_mode & 077) != 0) {
        throw Error(folder + " is not a folder of yours alone. Remove it, or set PLOTD_SOCKET.");
    }
    return folder;
}

}  // namespace

TcpAddress parse_tcp_address(std::string_view text) {
    const std::size_t colon = text.rfind(':');
    if (colon == 0 || colon == std::string_view::npos) {
        throw Error(fmt::format("{} is not of the form HOST:PORT", quote(text)));
    }
    const std::uint64_t port = parse_whole_number(text.substr(colon + 1));
    if (port > 65535) {
        throw Error(fmt::format("the port {} is above 65535", port));
    }
    std::string_view host = text.substr(0, colon);
    if (host.starts_with('[') && host.ends_with(']')) {
        host = host.substr(1, host.size() - 2);
    }
    return {std::string(host), static_cast<std::uint16_t>(port)};
}

std::optional<std::string> environment(const char* name) {
    const char* const value = std::getenv(name);
    return value != nullptr && *value != '\0' ? std::optional<std::string>(value) : std::nullopt;
}

std::string default_socket() {
    if (const std::optional<std::string> socket = environment("PLOTD_SOCKET")) {
        return *socket;
    }
    const std::optional<std::string> runtime = environment("XDG_RUNTIME_DIR");
    return (runtime ? *runtime : private_folder()) + "/plotd.sock";
}

UnixAddress::UnixAddress(const std::filesystem::path& path) {
    constexpr std::size_t longest = sizeof(sockaddr_un::sun_path) - 1;
    if (path.native().size() > longest) {
        throw Error(fmt::format("the socket path {} is longer than the system's limit of {} bytes",
                                path.string(), longest));
    }
    address_.sun_family = AF_UNIX;
    path.native().copy(address_.sun_path, longest);
}

Descriptor UnixAddress::new_socket(int flags) const {
    const int number = ::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | flags, 0);
    if (number < 0) {
        throw_system_error("cannot make a socket");
    }
    return {number, address_.sun_path};
}

}  // namespace plotd
