#include "plotd/clients/plotctl/output_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "plotd/clients/plotctl/arguments.hpp"
#include "plotd/clients/readers/formats.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::cli {

namespace fs = std::filesystem;

std::string driver_for(const fs::path& file) {
    const std::string ending = ending_of(file);
    std::vector<std::string_view> endings;
    for (const OutputFormat& format : output_formats) {
        if (format.ending == ending) {
            return std::string(format.driver);
        }
        endings.push_back(format.ending);
    }
    throw UsageError(
        fmt::format("{}: the output's name must end in one of {}", file.string(), join(endings)));
}

void move_into_place(const fs::path& made, const fs::path& destination) {
    std::error_code fault;
    const fs::path target =
        is_symlink(destination, fault) ? weakly_canonical(destination) : destination;
    if (is_other(target, fault)) {
        throw Error(fmt::format("cannot write {}: it is not a plain file", destination.string()));
    }
    rename(made, target, fault);
    if (fault == std::errc::cross_device_link) {
        const fs::path beside = fmt::format("{}.{}.part", target.string(), ::getpid());
        if (copy_file(made, beside, fault)) {
            rename(beside, target, fault);
        }
        std::error_code ignored;
        remove(beside, ignored);
    }
    if (fault) {
        throw Error(fmt::format("cannot write {}: {}", destination.string(), fault.message()));
    }
}

}  // namespace plotd::cli
