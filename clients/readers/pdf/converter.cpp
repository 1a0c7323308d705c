#include "plotd/clients/readers/pdf/converter.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/exec_words.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::pdf {
namespace {

constexpr int not_found = 127;

// A limit that is lower already stays.
void lower_limit(int resource, rlim_t most) {
    rlimit limit{};
    ::getrlimit(resource, &limit);
    limit.rlim_cur = limit.rlim_max = std::min(limit.rlim_cur, most);
    ::setrlimit(resource, &limit);
}

// Gives its wait status. Its environment is bare, so that GS_OPTIONS cannot lift -dSAFER.
int run_limited(std::vector<std::string>& command, const std::filesystem::path& folder) {
    std::vector<std::string> settings{"TMPDIR=" + folder.string(), "LC_ALL=C"};
    const std::vector<char*> arguments = pointers_to(command);
    const std::vector<char*> environment = pointers_to(settings);
    const std::array streams{Descriptor::open("/dev/null", O_RDONLY),
                             Descriptor::open(folder / "out", O_WRONLY | O_CREAT | O_TRUNC),
                             Descriptor::open(folder / "err", O_WRONLY | O_CREAT | O_TRUNC)};
    const pid_t child = ::fork();
    if (child == 0) {
        for (int i = 0; i < 3; ++i) {
            ::dup2(streams[i].number(), i);
        }
        lower_limit(RLIMIT_AS, converter_bytes);
        lower_limit(RLIMIT_FSIZE, max_input_bytes);
        lower_limit(RLIMIT_CORE, 0);
        ::prctl(PR_SET_PDEATHSIG, SIGKILL);
        ::alarm(converter_seconds);
        if (::chdir(folder.c_str()) == 0) {
            ::execvpe(arguments[0], arguments.data(), environment.data());
        }
        ::_exit(not_found);
    }
    if (child < 0) {
        throw_system_error("cannot start " + command[0]);
    }
    int status = 0;
    while (::waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return status;
}

}  // namespace

ConverterOutput run_converter(std::vector<std::string> command, const char* package,
                              const std::filesystem::path& folder) {
    const int status = run_limited(command, folder);
    const auto text_of = [&](const char* stream) {
        return Descriptor::open(folder / stream, O_RDONLY).read_all(max_input_bytes);
    };
    if (status == 0) {
        return {text_of("out"), text_of("err")};
    }
    if (WIFSIGNALED(status)) {
        throw Error(fmt::format("{} did not finish it within {} seconds and {} GiB of memory",
                                command[0], converter_seconds, converter_bytes >> 30));
    }
    if (WEXITSTATUS(status) == not_found) {
        throw Error(fmt::format("reading it takes the program {}. Install the package {}",
                                command[0], package == nullptr ? "plotd" : package));
    }
    if (package == nullptr) {
        throw Error(printable(trim(text_of("err").substr(0, 400))));
    }
    // Ghostscript gives its cause on standard output.
    const std::string complaint = text_of("out").substr(0, 200) + text_of("err").substr(0, 200);
    throw Error(fmt::format("{} cannot read it: {}", command[0],
                            printable(split(trim(complaint), '\n').front())));
}

}  // namespace plotd::pdf
