#include "daemon_process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>

namespace plotd::bench {

namespace fs = std::filesystem;

namespace {

double status_figure(const fs::path& process, std::string_view key) {
    const std::string status = Descriptor::open(process / "status", O_RDONLY).read_all(1U << 16);
    return std::stod(status.substr(status.find(key) + key.size()));
}

}  // namespace

DaemonProcess::DaemonProcess(const std::vector<std::string>& devices) {
    std::string name = fs::temp_directory_path() / "plotd-bench-XXXXXX";
    std::array<int, 2> pipe{};
    if (::mkdtemp(name.data()) == nullptr || ::pipe2(pipe.data(), O_CLOEXEC) != 0) {
        throw_system_error("cannot prepare the daemon");
    }
    folder_ = name;
    log_ = {pipe[0], "the daemon's log"};
    const fs::path program = fs::read_symlink("/proc/self/exe").replace_filename("plotd");
    const fs::path socket = folder_ / "socket";
    std::vector<const char*> arguments{"plotd",        "--config",    "/dev/null",
                                       "--http",       "127.0.0.1:0", "--socket",
                                       socket.c_str(), "--state-dir", name.c_str()};
    for (const std::string& device : devices) {
        arguments.insert(arguments.end(), {"--device", device.c_str()});
    }
    arguments.push_back(nullptr);
    id_ = ::fork();
    if (id_ == 0) {
        ::dup2(pipe[1], STDERR_FILENO);
        ::execv(program.c_str(), const_cast<char* const*>(arguments.data()));
        ::_exit(1);
    }
    ::close(pipe[1]);
    std::string said;
    for (std::array<char, 4096> bytes{}; said.find("is ready") == std::string::npos;) {
        const std::size_t count = log_.read(bytes);
        if (count == 0) {
            throw Error("the daemon did not start: " + said);
        }
        said.append(bytes.data(), count);
    }
    log_ = {};  // a full pipe would hold the daemon up
}

DaemonProcess::~DaemonProcess() {
    ::kill(id_, SIGTERM);
    ::waitpid(id_, nullptr, 0);
    std::error_code ignored;
    remove_all(folder_, ignored);
}

double DaemonProcess::peak_mebibytes() const {
    return status_figure(fmt::format("/proc/{}", id_), "VmHWM:") / 1024;
}

double DaemonProcess::wakings() const {
    double switches = 0;
    for (const fs::directory_entry& thread :
         fs::directory_iterator(fmt::format("/proc/{}/task", id_))) {
        switches += status_figure(thread, "voluntary_ctxt_switches:");
    }
    return switches;
}

}  // namespace plotd::bench
