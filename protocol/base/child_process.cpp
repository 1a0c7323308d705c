#include "plotd/protocol/base/child_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>

#include "plotd/protocol/base/error.hpp"

namespace plotd {
namespace {

constexpr int not_found_status = 127;
constexpr std::size_t most_output_bytes = std::size_t{1} << 30;

// The pointers lead into `words`, and the last one is null.
std::vector<char*> pointers_to(std::vector<std::string>& words) {
    std::vector<char*> pointers(words.size() + 1);
    std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
    return pointers;
}

void lower_limit(int resource, std::uint64_t most) {
    rlimit limit{};
    ::getrlimit(resource, &limit);
    limit.rlim_cur = limit.rlim_max = std::min<rlim_t>(limit.rlim_cur, most);
    ::setrlimit(resource, &limit);
}

void impose(const ChildLimits& limits) {
    // A sanitized program reserves terabytes of addresses as it starts.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
    lower_limit(RLIMIT_AS, limits.memory_bytes);
#endif
    lower_limit(RLIMIT_FSIZE, limits.file_bytes);
    lower_limit(RLIMIT_CORE, 0);
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    ::alarm(limits.seconds);
}

}  // namespace

// posix_spawn() cannot set limits. After fork(), the child may not allocate, as another thread may
// have held the allocator's lock.
ChildProcess::ChildProcess(ChildCommand command, const Descriptor& input)
    : folder_(command.folder) {
    for (char** each = environ; command.inherits_variables && *each != nullptr; ++each) {
        command.variables.emplace_back(*each);
    }
    const std::vector<char*> words = pointers_to(command.words);
    const std::vector<char*> variables = pointers_to(command.variables);
    const Descriptor nothing = Descriptor::open("/dev/null", O_RDONLY);
    const Descriptor out = Descriptor::open(folder_ / "out", O_WRONLY | O_CREAT | O_TRUNC);
    const Descriptor errors = Descriptor::open(folder_ / "err", O_WRONLY | O_CREAT | O_TRUNC);
    id_ = ::fork();
    if (id_ < 0) {
        throw_system_error("cannot start " + command.words.front());
    }
    if (id_ == 0) {
        ::dup2((input.is_open() ? input : nothing).number(), STDIN_FILENO);
        ::dup2(out.number(), STDOUT_FILENO);
        ::dup2(errors.number(), STDERR_FILENO);
        ::closefrom(STDERR_FILENO + 1);
        if (command.limits) {
            impose(*command.limits);
        }
        if (!command.limits || ::chdir(folder_.c_str()) == 0) {
            ::execvpe(words.front(), words.data(), variables.data());
        }
        ::_exit(not_found_status);
    }
}

ChildProcess::~ChildProcess() {
    if (!status_) {
        ::kill(id_, SIGKILL);
        ::waitpid(id_, nullptr, 0);
    }
}

ChildProcess& ChildProcess::wait(const std::function<void()>& check) {
    while (!status_) {
        int status = 0;
        const pid_t ended = ::waitpid(id_, &status, check ? WNOHANG : 0);
        if (ended == 0) {
            check();
            ::poll(nullptr, 0, 2);
        } else if (ended > 0 || errno != EINTR) {
            status_ = status;
        }
    }
    return *this;
}

ChildOutcome ChildProcess::outcome() const {
    using enum ChildOutcome::Kind;
    ChildOutcome::Kind kind = *status_ == 0 ? succeeded : failed;
    if (WIFSIGNALED(*status_)) {
        kind = killed;
    } else if (WEXITSTATUS(*status_) == not_found_status) {
        kind = not_found;
    }
    return {kind, Descriptor::open(folder_ / "out", O_RDONLY).read_all(most_output_bytes),
            Descriptor::open(folder_ / "err", O_RDONLY).read_all(most_output_bytes)};
}

std::string program_beside_this(const std::string& name) {
    std::error_code ignored;
    const std::filesystem::path beside =
        std::filesystem::read_symlink("/proc/self/exe", ignored).replace_filename(name);
    return beside.is_absolute() && ::access(beside.c_str(), X_OK) == 0 ? beside.string() : name;
}

}  // namespace plotd
