#include "plotd/daemon/server/socket_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "plotd/protocol/base/address.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd {
namespace {

void remove_if_stale(const std::filesystem::path& path) {
    std::error_code ignored;
    const std::filesystem::file_status status = symlink_status(path, ignored);
    if (!exists(status)) {
        return;
    }
    if (!is_socket(status)) {
        throw Error(path.string() + " exists and is not a socket; give another --socket");
    }
    const UnixAddress address(path);
    if (::connect(address.new_socket(SOCK_NONBLOCK).number(), address.get(), address.size()) == 0 ||
        errno == EAGAIN) {
        throw Error("a daemon is already listening on " + path.string());
    }
    if (errno != ECONNREFUSED || ::unlink(path.c_str()) != 0) {
        throw_system_error("cannot replace " + path.string());
    }
}

}  // namespace

SocketFile::SocketFile(std::filesystem::path path, std::optional<unsigned> group)
    : path_(std::move(path)) {
    const UnixAddress address(path_);
    std::error_code ignored;
    create_directories(path_.parent_path(), ignored);

    // If two daemons start together, the lock keeps the second from removing the new socket of the
    // first as stale.
    const Descriptor folder = Descriptor::open(path_.parent_path(), O_RDONLY | O_DIRECTORY);
    ::flock(folder.number(), LOCK_EX);
    remove_if_stale(path_);

    // The file takes the socket's mode, so there is no moment at which others could connect.
    socket_ = address.new_socket();
    if (::fchmod(socket_.number(), 0600) != 0 ||
        ::bind(socket_.number(), address.get(), address.size()) != 0 ||
        ::listen(socket_.number(), SOMAXCONN) != 0) {
        throw_system_error("cannot listen on " + path_.string());
    }
    if (group &&
        (::chown(path_.c_str(), ::geteuid(), *group) != 0 || ::chmod(path_.c_str(), 0660) != 0)) {
        throw_system_error("cannot give " + path_.string() + " to the socket-group");
    }
}

SocketFile::~SocketFile() {
    ::unlink(path_.c_str());
}

}  // namespace plotd
