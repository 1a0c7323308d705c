#include "plotd/daemon/spool/state_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include "plotd/protocol/error.hpp"

namespace plotd {

Descriptor lock_state_folder(const std::filesystem::path& folder) {
    std::error_code fault;
    if (create_directories(folder, fault)) {
        permissions(folder, std::filesystem::perms::owner_all, fault);
    }
    if (fault) {
        throw Error(
            fmt::format("cannot make the state folder {}: {}", folder.string(), fault.message()));
    }
    Descriptor lock = Descriptor::open(folder, O_RDONLY | O_DIRECTORY);
    if (::flock(lock.number(), LOCK_EX | LOCK_NB) != 0) {
        throw Error(fmt::format(
            "another plotd is using the state folder {}. Stop it, or give another --state-dir.",
            folder.string()));
    }
    return lock;
}

}  // namespace plotd
