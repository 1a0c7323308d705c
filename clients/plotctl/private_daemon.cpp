#include "plotd/clients/plotctl/private_daemon.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <mutex>
#include <thread>

#include "plotd/clients/plotctl/arguments.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::cli {
namespace {

namespace fs = std::filesystem;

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

// The daemon ends with this command, so it may keep freed arrays for its next stage to use. Fresh
// memory costs a page fault every 4 KiB.
PrivateDaemon::PrivateDaemon(const std::string& driver, const Options& options) {
    auto [ours, theirs] = socket_pair("the private daemon");
    const DeviceUri uri{driver, folder_.path() / "made", options};
    fs::create_directory(uri.target);
    child_.emplace(ChildCommand{{program_beside_this("plotd"), "--private", "0", "--config",
                                 "/dev/null", "--log-level", "off", "--state-dir", folder_.path(),
                                 "--device", driver + '=' + to_string(uri)},
                                folder_.path(),
                                {"MALLOC_MMAP_THRESHOLD_=" + std::to_string(8 << 20),
                                 "MALLOC_TRIM_THRESHOLD_=" + std::to_string(16 << 20)}},
                   theirs);
    tidy_up_on_signal(child_->id(), folder_.path());
    connection_ = std::move(ours);
}

Client& PrivateDaemon::client() {
    try {
        return client_ ? *client_ : client_.emplace(std::exchange(connection_, {}));
    } catch (const Error&) {
        wait_for_exit();
        const ChildOutcome outcome = child_->outcome();
        const std::string complaint = outcome.kind == ChildOutcome::Kind::not_found
                                          ? "plotd is not beside plotctl, or on the PATH"
                                          : outcome.errors;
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

void PrivateDaemon::wait_for_exit() {
    child_->wait();
    const std::lock_guard unless_signalled(ending);
}

}  // namespace plotd::cli
