// Stands in for an HP 7475A, so that old programs and instruments can plot to any device.
#include <arpa/inet.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <pty.h>
#include <unistd.h>

#include <csignal>

#include <filesystem>
#include "plotd/client.hpp"
#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/clients/readers/hpgl/plotter.hpp"
#include "plotd/clients/readers/hpgl/sender.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::cli {
namespace {

using hpgl_reader::Sender;

Arguments with_own_budget(Arguments arguments) {
    arguments.reading.budget = arguments.reading.budget.for_job();
    return arguments;
}

// One sender's conversation. Each sheet that it ejects, or leaves for a while, becomes a job.
class PlotterLine {
public:
    // Any web page can have a browser connect to a port, and send what the page chooses.
    PlotterLine(const Descriptor& line, const Arguments& arguments)
        : line_(line),
          arguments_(with_own_budget(arguments)),
          plotter_(scanner_, "plotter", arguments_.reading),
          sender_(arguments.listening.port ? Sender::unknown : Sender::plotting_program) {
        plotter_.answer = [this](const std::string& text) { reply(text); };
    }

    // Until the sender hangs up. False if no more plots are wanted.
    bool serve() {
        while (!has_hung_up_) {
            try {
                plotter_.run();
            } catch (const Error& error) {
                if (sender_ != Sender::browser) {
                    print_warnings({error.what()});
                }
                if (is_refused()) {
                    skip_plot();
                    return true;
                }
                if (!has_hung_up_ && !is_idle_) {
                    continue;
                }
            }
            if (sender_ == Sender::browser) {
                print_warnings(
                    {"a web browser or the like has connected. It was turned away, as "
                     "this port takes only plain HP-GL"});
                return true;
            }
            if (sender_ == Sender::unknown && !has_hung_up_) {
                continue;
            }
            if (!plotter_.is_sheet_empty() && submit_sheet() && arguments_.listening.is_once) {
                return false;
            }
        }
        return true;
    }

    // True once the sender has passed its budget. Nothing more is then plotted for it.
    bool is_refused() const {
        return arguments_.reading.budget.spent() > arguments_.reading.budget.allowance();
    }

private:
    // The rest of a refused plot must not be taken for a plot of its own.
    void skip_plot() {
        for (std::array<char, 4096> ignored{}; !is_idle_ && !has_hung_up_;) {
            read(ignored);
        }
    }

    bool submit_sheet() {
        try {
            const bool is_sent = plot_drawing(*plotter_.take_sheet(), arguments_) == 0;
            std::fflush(stdout);
            return is_sent;
        } catch (const Error& error) {
            print_warnings({fmt::format("a plot could not be sent: {}", error.what())});
            return false;
        }
    }

    std::size_t read(std::span<char> space) {
        while (sender_ != Sender::browser) {
            pollfd input{line_.number(), POLLIN, 0};
            is_idle_ =
                ::poll(&input, 1,
                       is_idle_ ? -1
                                : static_cast<int>(1000 * arguments_.listening.idle_seconds)) == 0;
            const ssize_t count = is_idle_ ? 0 : ::read(line_.number(), space.data(), space.size());
            if (count <= 0) {
                has_hung_up_ = !is_idle_;
                return 0;
            }
            arguments_.reading.budget.earn(static_cast<std::size_t>(count));
            const auto got = space.first(static_cast<std::size_t>(count));
            if (sender_ == Sender::unknown) {
                sender_ = hpgl_reader::sender_of(opening_.append(got.data(), got.size()));
            }
            if (sender_ == Sender::browser) {
                break;
            }
            const std::span<char> enquiries(
                enquiry_ == 0 ? got.end() : std::remove(got.begin(), got.end(), enquiry_),
                got.end());
            std::ranges::for_each(enquiries, [&](char) { write(acknowledgement_); });
            if (enquiries.size() < got.size()) {
                return got.size() - enquiries.size();
            }
        }
        has_hung_up_ = true;
        return 0;
    }

    // Answers the ESC . sequences. Our buffer is always reported empty, so Xoff is never sent.
    void control(char letter, const std::vector<int>& parameters) {
        const auto bytes = [&](std::size_t first, std::size_t end) {
            std::string text;
            for (std::size_t i = first; i < std::min(end, parameters.size()); ++i) {
                if (parameters[i] > 0) {
                    text += static_cast<char>(parameters[i]);
                }
            }
            return text;
        };
        if (letter == 'B' || letter == 'L' || letter == 'E' || letter == 'O') {
            reply(letter == 'E' ? "0" : (letter == 'O' ? "8" : "1024"));
        } else if (letter == 'M' || letter == 'R') {
            reply_start_ = bytes(5, 6);
            reply_end_ = bytes(3, 5).empty() ? "\r" : bytes(3, 5);
        } else if (letter == 'H' || letter == 'I') {
            enquiry_ = bytes(1, 2).empty() ? '\0' : bytes(1, 2).front();
            acknowledgement_ = bytes(2, 12);
        }
    }

    void reply(const std::string& text) const { write(reply_start_ + text + reply_end_); }

    // A sender that reads no replies must not hold its own plot up.
    void write(std::string_view bytes) const {
        pollfd room{line_.number(), POLLOUT, 0};
        if (::poll(&room, 1, 0) > 0) {
            std::ignore = ::write(line_.number(), bytes.data(), bytes.size());
        }
    }

    const Descriptor& line_;
    const Arguments arguments_;
    hpgl_reader::Scanner scanner_{
        [this](std::span<char> space) { return read(space); },
        [this](char letter, const std::vector<int>& parameters) { control(letter, parameters); }};
    hpgl_reader::Plotter plotter_;
    Sender sender_;        // queries are answered before it is known, but nothing is plotted
    std::string opening_;  // what it has sent until then
    bool is_idle_ = true;
    bool has_hung_up_ = false;
    std::string reply_start_;
    std::string reply_end_ = "\r";
    char enquiry_ = '\x05';
    std::string acknowledgement_ = "\x06";
};

void announce(const std::string& place) {
    fmt::print("listening for HP-GL on {}\n", printable(place));
    std::fflush(stdout);
}

void listen_on_port(const Arguments& arguments) {
    const Descriptor listener(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), "the port");
    sockaddr_in address{.sin_family = AF_INET,
                        .sin_port = htons(*arguments.listening.port),
                        .sin_addr = {htonl(INADDR_LOOPBACK)}};
    auto* const generic = reinterpret_cast<sockaddr*>(&address);
    socklen_t size = sizeof address;
    const int on = 1;
    ::setsockopt(listener.number(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    if (::bind(listener.number(), generic, size) != 0 || ::listen(listener.number(), 8) != 0 ||
        ::getsockname(listener.number(), generic, &size) != 0) {
        throw_system_error(fmt::format("cannot listen on port {}", *arguments.listening.port));
    }
    announce(fmt::format("127.0.0.1:{}", ntohs(address.sin_port)));
    while (true) {
        const Descriptor sender(::accept4(listener.number(), nullptr, nullptr, SOCK_CLOEXEC),
                                "the sender");
        if (!sender.is_open()) {
            throw_system_error("cannot accept a sender");
        }
        if (!PlotterLine(sender, arguments).serve()) {
            return;
        }
    }
}

// Both sides stay open, so senders may come and go.
void listen_on_terminal(const Arguments& arguments) {
    termios raw{};
    ::cfmakeraw(&raw);
    raw.c_cflag |= CREAD | CLOCAL;
    ::cfsetspeed(&raw, B9600);
    std::array<int, 2> sides{};
    if (::openpty(&sides[0], &sides[1], nullptr, &raw, nullptr) != 0) {
        throw_system_error("cannot make a pseudo-terminal");
    }
    const Descriptor ours(sides[0], "the pseudo-terminal");
    const Descriptor theirs(sides[1], ::ttyname(sides[1]));
    const std::filesystem::path link = arguments.listening.link;
    if (!link.empty()) {
        if (is_symlink(link)) {
            remove(link);
        }
        create_symlink(theirs.name(), link);
    }
    announce(link.empty() ? theirs.name() : link.string());
    for (bool goes_on = true; goes_on;) {
        PlotterLine line(ours, arguments);
        goes_on = line.serve() && line.is_refused();
    }
}

}  // namespace

int run_listen(const Arguments& given) {
    std::signal(SIGPIPE, SIG_IGN);
    Arguments arguments = given;
    arguments.job_options.try_emplace("name", "HP-GL plot");
    arguments.asks = false;
    connect(arguments.socket);
    if (arguments.listening.port) {
        listen_on_port(arguments);
    } else {
        listen_on_terminal(arguments);
    }
    return 0;
}

}  // namespace plotd::cli
