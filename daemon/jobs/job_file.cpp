#include "plotd/daemon/jobs/job_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <cerrno>

#include "plotd/protocol/base/error.hpp"

namespace plotd {

Descriptor create_job_file(const std::filesystem::path& folder, std::uint64_t job,
                           std::string_view ending) {
    std::error_code fault;
    create_directories(folder, fault);
    if (fault) {
        throw Error(fmt::format("cannot make the folder {}: {}", folder.string(), fault.message()));
    }
    for (int attempt = 1;; ++attempt) {
        const std::string suffix = attempt == 1 ? "" : fmt::format("-{}", attempt);
        const std::string path = folder / fmt::format("job-{:06}{}{}", job, suffix, ending);
        const int number = ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (number >= 0) {
            return {number, path};
        }
        if (errno != EEXIST) {
            throw_system_error("cannot make " + path);
        }
    }
}

}  // namespace plotd
