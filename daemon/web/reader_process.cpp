#include "plotd/daemon/web/reader_process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <mutex>

#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/exec_words.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::web {
namespace {

constexpr rlim_t reader_bytes = rlim_t{2} << 30;
constexpr int reader_seconds = 120;
constexpr rlim_t reader_file_bytes = rlim_t{256} << 20;  // a page of a PDF, as SVG
constexpr rlim_t reader_output_bytes = 1 << 20;

// Gives its wait status. It writes `out` and `err` in the folder.
int run_reader(std::vector<std::string> arguments, const std::filesystem::path& folder,
               const ClientStream& client) {
    const std::filesystem::path program =
        std::filesystem::read_symlink("/proc/self/exe").replace_filename("plotctl");
    const std::vector<char*> pointers = pointers_to(arguments);
    const std::array streams{Descriptor::open("/dev/null", O_RDONLY),
                             Descriptor::open(folder / "out", O_WRONLY | O_CREAT | O_TRUNC),
                             Descriptor::open(folder / "err", O_WRONLY | O_CREAT | O_TRUNC)};
    const std::array<std::pair<int, rlimit>, 3> limits{
        {{RLIMIT_AS, {reader_bytes, reader_bytes}},
         {RLIMIT_FSIZE, {reader_file_bytes, reader_file_bytes}},
         {RLIMIT_CORE, {0, 0}}}};
    const pid_t child = ::fork();
    if (child == 0) {
        for (int i = 0; i < 3; ++i) {
            ::dup2(streams[i].number(), i);
            ::setrlimit(limits[i].first, &limits[i].second);
        }
        ::closefrom(3);
        ::alarm(reader_seconds);
        if (::chdir(folder.c_str()) == 0) {
            ::execv(program.c_str(), pointers.data());
        }
        ::_exit(127);
    }
    if (child < 0) {
        throw_system_error("cannot start plotctl");
    }
    int status = 0;
    while (::waitpid(child, &status, WNOHANG) == 0) {
        client.is_stopping() ? ::kill(child, SIGKILL) : ::poll(nullptr, 0, 10);
    }
    return status;
}

}  // namespace

std::string file_name_for(const std::string& name) {
    const std::string ending = lowercase(std::filesystem::path(name).extension().string());
    const bool is_plain =
        ending.size() <= 8 &&
        ending.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789", 1) == std::string::npos;
    return "upload" + (is_plain ? ending : "");
}

std::string run_plotctl(const std::vector<std::string>& arguments,
                        const std::filesystem::path& folder, const std::string& name,
                        const ClientStream& client) {
    static std::mutex one_at_a_time;
    const std::lock_guard lock(one_at_a_time);
    const int status = run_reader(arguments, folder, client);
    const auto text_of = [&](const char* stream) {
        return Descriptor::open(folder / stream, O_RDONLY).read_all(reader_output_bytes);
    };
    if (status == 0) {
        return text_of("out");
    }
    if (WIFSIGNALED(status)) {
        throw HttpError(422, fmt::format("reading it passed the limits of {} seconds and {} GiB",
                                         reader_seconds, reader_bytes >> 30));
    }
    if (WEXITSTATUS(status) == 127) {
        throw HttpError(422, "plotctl was not found beside plotd");
    }
    std::string message(trim(text_of("err")));
    if (const std::string start = "plotctl: " + file_name_for(name); message.starts_with(start)) {
        message.replace(0, start.size(), printable(name));
    }
    throw HttpError(422, message);
}

}  // namespace plotd::web
