#include "plotd/clients/readers/pdf/converter.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::pdf {

// Its environment is bare, so that GS_OPTIONS cannot lift -dSAFER.
ChildOutcome run_converter(const std::vector<std::string>& command, const char* package,
                           const std::filesystem::path& folder) {
    constexpr ChildLimits limits{60, std::uint64_t{2} << 30, max_input_bytes};
    ChildOutcome outcome =
        ChildProcess({command, folder, {"TMPDIR=" + folder.string(), "LC_ALL=C"}, false, limits})
            .wait()
            .outcome();
    if (outcome.kind == ChildOutcome::Kind::succeeded) {
        return outcome;
    }
    if (outcome.kind == ChildOutcome::Kind::killed) {
        throw Error(fmt::format("{} did not finish it within {} seconds and {} GiB of memory",
                                command[0], limits.seconds, limits.memory_bytes >> 30));
    }
    if (outcome.kind == ChildOutcome::Kind::not_found) {
        throw Error(fmt::format("reading it takes the program {}. Install the package {}",
                                command[0], package == nullptr ? "plotd" : package));
    }
    if (package == nullptr) {
        throw Error(printable(trim(outcome.errors.substr(0, 400))));
    }
    // Ghostscript gives its cause on standard output.
    const std::string complaint = outcome.out.substr(0, 200) + outcome.errors.substr(0, 200);
    throw Error(fmt::format("{} cannot read it: {}", command[0],
                            printable(split(trim(complaint), '\n').front())));
}

}  // namespace plotd::pdf
