#include "plotd/daemon/process.hpp"

#include <malloc.h>
#include <sys/resource.h>

#include <csignal>
#include <cstring>
#include "plotd/protocol/base/address.hpp"

namespace plotd {

void prepare_process() {
    // A client that has gone, or a file that is too large, is an error of one job only.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    // If the parent has left this signal ignored, the exit status of a file's reader is lost.
    std::signal(SIGCHLD, SIG_DFL);
    // The usual soft limit of 1,024 descriptors is too few for the limit on connections.
    rlimit descriptors{};
    if (::getrlimit(RLIMIT_NOFILE, &descriptors) == 0) {
        descriptors.rlim_cur = descriptors.rlim_max;
        ::setrlimit(RLIMIT_NOFILE, &descriptors);
    }

    // Giving a frame's memory back to the system, only to ask for it again, costs a fifth of its
    // time. A threshold in the environment has been set by glibc already, and stays.
    if (!environment("MALLOC_MMAP_THRESHOLD_")) {
        ::mallopt(M_MMAP_THRESHOLD, 1 << 20);
    }
    if (!environment("MALLOC_TRIM_THRESHOLD_")) {
        ::mallopt(M_TRIM_THRESHOLD, 4 << 20);
    }
}

void notify_supervisor(const char* state) {
    const std::string name = environment("NOTIFY_SOCKET").value_or("");
    sockaddr_un address{.sun_family = AF_UNIX};
    if (name.empty() || name.size() >= sizeof address.sun_path) {
        return;
    }
    name.copy(address.sun_path, name.size());
    address.sun_path[0] = name[0] == '@' ? '\0' : name[0];
    const Descriptor socket(::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0), name);
    ::sendto(socket.number(), state, std::strlen(state), MSG_DONTWAIT,
             reinterpret_cast<const sockaddr*>(&address),
             offsetof(sockaddr_un, sun_path) + name.size());
}

}  // namespace plotd
