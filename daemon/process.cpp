#include "plotd/daemon/process.hpp"

#include <malloc.h>
#include <sys/resource.h>

#include <csignal>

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

}  // namespace plotd
