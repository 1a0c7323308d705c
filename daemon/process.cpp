#include "plotd/daemon/process.hpp"

#include <malloc.h>
#include <sys/resource.h>

#include <csignal>

namespace plotd {

void prepare_process() {
    // A client that has gone, or a file that is too large, is an error of one job only.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    // The usual soft limit of 1,024 descriptors is too few for the limit on connections.
    rlimit descriptors{};
    if (::getrlimit(RLIMIT_NOFILE, &descriptors) == 0) {
        descriptors.rlim_cur = descriptors.rlim_max;
        ::setrlimit(RLIMIT_NOFILE, &descriptors);
    }

    // Giving a frame's memory back to the system, only to ask for it again, costs a fifth of its
    // time.
    ::mallopt(M_MMAP_THRESHOLD, 1 << 20);
    ::mallopt(M_TRIM_THRESHOLD, 4 << 20);
}

}  // namespace plotd
