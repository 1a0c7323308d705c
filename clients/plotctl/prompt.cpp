#include "plotd/clients/plotctl/prompt.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include "plotd/client.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::cli {
namespace {

// A paused job needs the operator to do something and press Enter. A held job needs a choice.
bool takes_enter(const JobReport& job) {
    return job.state == JobState::paused;
}

void put_question(const JobReport& job) {
    if (takes_enter(job)) {
        fmt::print(stderr, "Press Enter to go on.\n");
        return;
    }
    const std::vector<RemedyReport>& remedies = job.stops.front().remedies;
    for (std::size_t i = 0; i < remedies.size(); ++i) {
        fmt::print(stderr, "  {}  {}\n", i + 1, printable(remedies[i].label));
    }
    fmt::print(stderr, "Type a number, or press Enter to leave the job held: ");
}

// By its number or its name.
const RemedyReport* remedy_called(const std::string& answer, const StopReport& stop) {
    for (std::size_t i = 0; i < stop.remedies.size(); ++i) {
        if (answer == std::to_string(i + 1) || answer == stop.remedies[i].name) {
            return &stop.remedies[i];
        }
    }
    return nullptr;
}

// A terminal gives a line at a time. It is read unbuffered, so that no second line is kept here.
// Nothing at the end of the input.
std::optional<std::string> read_typed_line() {
    std::array<char, 4096> line{};
    const ssize_t count = ::read(STDIN_FILENO, line.data(), line.size());
    if (count <= 0) {
        return std::nullopt;
    }
    return lowercase(trim({line.data(), static_cast<std::size_t>(count)}));
}

bool is_typed_within(int milliseconds) {
    pollfd keyboard{STDIN_FILENO, POLLIN, 0};
    return ::poll(&keyboard, 1, milliseconds) > 0;
}

}  // namespace

bool has_someone_to_ask(const Arguments& arguments) {
    return arguments.asks && ::isatty(STDIN_FILENO) != 0 && ::isatty(STDERR_FILENO) != 0;
}

void forget_typing() {
    ::tcflush(STDIN_FILENO, TCIFLUSH);
}

std::optional<JobReport> ask_about_stop(const JobReport& stopped, const Arguments& arguments) {
    Client client = connect(arguments.socket);
    forget_typing();
    fmt::print(stderr, "{}\n", headline(stopped));
    put_question(stopped);
    while (true) {
        if (JobReport now = client.show(stopped.job); now.stop != stopped.stop) {
            return now;
        }
        if (!is_typed_within(200)) {
            continue;
        }
        const std::optional<std::string> answer = read_typed_line();
        if (!answer || (answer->empty() && !takes_enter(stopped))) {
            return std::nullopt;
        }
        const RemedyReport* const remedy = remedy_called(*answer, stopped.stops.front());
        if (remedy == nullptr && !answer->empty()) {
            put_question(stopped);
            continue;
        }
        try {
            return client.resume(stopped.job, {.stop = stopped.stop,
                                               .remedy = remedy != nullptr ? remedy->name : ""});
        } catch (const DaemonError& error) {
            fmt::print(stderr, "plotctl: {}\n", printable(error.what()));
        }
    }
}

}  // namespace plotd::cli
