#include "plotd/clients/plotctl/private_daemon.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <mutex>
#include <thread>

#include "plotd/clients/plotctl/arguments.hpp"
#include "plotd/protocol/base/exec_words.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* errors_file = "errors";

// The one beside this program is of the same version; else the PATH decides.
// The daemon ends with this command, so it may keep freed arrays for its next stage to use. Fresh
// memory costs a page fault every 4 KiB.
std::vector<std::string> daemon_environment() {
    std::vector<std::string> settings{"MALLOC_MMAP_THRESHOLD_=" + std::to_string(8 << 20),
                                      "MALLOC_TRIM_THRESHOLD_=" + std::to_string(16 << 20)};
    for (char** setting = environ; *setting != nullptr; ++setting) {
        settings.emplace_back(*setting);
    }
    return settings;
}

// The child has `connection` as its standard input, and writes its complaints to `errors`.
pid_t spawn(std::vector<std::string> arguments, const Descriptor& connection,
            const Descriptor& errors) {
    std::vector<std::string> settings = daemon_environment();
    const std::vector<char*> argv = pointers_to(arguments);
    posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    ::posix_spawn_file_actions_adddup2(&actions, connection.number(), STDIN_FILENO);
    ::posix_spawn_file_actions_adddup2(&actions, errors.number(), STDERR_FILENO);
    pid_t child = 0;
    const int fault = ::posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(),
                                     pointers_to(settings).data());
    ::posix_spawn_file_actions_destroy(&actions);
    if (fault != 0) {
        errno = fault;
        throw_system_error("cannot run " + arguments[0]);
    }
    return child;
}

// Locked for good by a signal, so that the daemon's death is not reported as a fault meanwhile.
std::mutex ending;

// A signal ends this program without its destructors.
void tidy_up_on_signal(pid_t child, const fs::path& folder) {
    sigset_t signals;
    ::sigemptyset(&signals);
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
        if (struct sigaction now{};
            ::sigaction(number, nullptr, &now) == 0 && now.sa_handler != SIG_IGN) {
            ::sigaddset(&signals, number);
        }
    }
    ::pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    std::thread([=] {
        int number = 0;
        ::sigwait(&signals, &number);
        ending.lock();
        if (::waitpid(child, nullptr, WNOHANG) == 0) {
            ::kill(child, SIGKILL);
            ::waitpid(child, nullptr, 0);
        }
        std::error_code ignored;
        remove_all(folder, ignored);
        ::pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
        ::raise(number);
    }).detach();
}

}  // namespace

PrivateDaemon::PrivateDaemon(const std::string& driver, const Options& options) {
    auto [ours, theirs] = socket_pair("the private daemon");
    const DeviceUri uri{driver, folder_.path() / "out", options};
    fs::create_directory(uri.target);
    child_ = spawn(
        {program_beside_this("plotd"), "--private", "0", "--config", "/dev/null", "--log-level",
         "off", "--state-dir", folder_.path(), "--device", driver + '=' + to_string(uri)},
        std::exchange(theirs, {}),
        Descriptor::open(folder_.path() / errors_file, O_WRONLY | O_CREAT));
    tidy_up_on_signal(child_, folder_.path());
    connection_ = std::move(ours);
}

Client& PrivateDaemon::client() {
    try {
        return client_ ? *client_ : client_.emplace(std::exchange(connection_, {}));
    } catch (const Error&) {
        wait_for_exit();
        const std::string complaint =
            Descriptor::open(folder_.path() / errors_file, O_RDONLY).read_all(1U << 20);
        const std::string about_device = "plotd: device ";
        if (complaint.starts_with(about_device)) {
            throw UsageError(std::string(trim(complaint.substr(about_device.size()))));
        }
        throw Error("the private daemon did not start: " + std::string(trim(complaint)));
    }
}

PrivateDaemon::~PrivateDaemon() {
    client_.reset();
    connection_ = {};
    wait_for_exit();
}

void PrivateDaemon::wait_for_exit() const {
    while (::waitpid(child_, nullptr, 0) < 0 && errno == EINTR) {
    }
    const std::lock_guard unless_signalled(ending);
}

}  // namespace plotd::cli
