#include "simulated_link.hpp"

#include <sys/socket.h>
#include <sys/un.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <utility>

#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd {
namespace {

// What a serial port's driver takes before a write would block.
constexpr std::size_t output_capacity = 4096;

// A steady clock is never near zero, and the daemon may take zero for long ago.
constexpr Time epoch{std::chrono::hours(1)};

enum class Verb : std::int32_t { open, close, wait, wake };

// Each message is one packet, in which the machine's bytes follow one of these two headers.
struct Request {
    Verb verb;
    // To open, the Handshake. To wait, the backlog below which to answer, or 0.
    std::int32_t argument = 0;
    std::int64_t deadline_ns = -1;  // negative if there is none
};

struct Answer {
    std::int64_t now_ns;
    std::int32_t backlog;
    std::int16_t is_connected;
    std::int16_t was_woken;
};

Descriptor connect_to_station(const std::string& path) {
    Descriptor socket(::socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0), path);
    sockaddr_un address{.sun_family = AF_UNIX};
    path.copy(address.sun_path, sizeof address.sun_path - 1);
    if (::connect(socket.number(), reinterpret_cast<sockaddr*>(&address), sizeof address) != 0) {
        throw_system_error("cannot reach the station at " + path);
    }
    return socket;
}

class SimulatedLink final : public Link {
public:
    explicit SimulatedLink(const LinkSettings& settings)
        : settings_(settings), station_(connect_to_station(settings.target + ".socket")) {
        ask({Verb::wait, 0, 0});  // to learn the time
    }

    bool is_present() const override {
        std::error_code ignored;
        return std::filesystem::exists(settings_.target, ignored);
    }

    void open(const std::string& /*port*/) override {
        const bool has_own_name = is_present();  // the station may have moved to another
        if (has_own_name) {
            ask({Verb::open, static_cast<std::int32_t>(settings_.handshake)});
        }
        if (!has_own_name || !is_connected_) {
            throw Error("cannot open " + settings_.target + ": No such file or directory");
        }
        is_open_ = true;
    }

    void close() override {
        if (std::exchange(is_open_, false)) {
            tell({Verb::close}, std::exchange(output_, {}));
            input_.clear();
            backlog_ = 0;
        }
    }

    bool is_open() const override { return is_open_; }
    Time now() const override { return now_; }

    void wait(bool wants_to_write, Time deadline) override {
        const std::chrono::nanoseconds until = std::max(deadline, now_) - epoch;
        ask({Verb::wait, wants_to_write ? std::int32_t{output_capacity} : 0,
             deadline == Time::max() ? -1 : until.count()});
    }

    // The caller's own thread tells the station. So once a client has the reply to a request, no
    // time can pass before the machine's thread has heard of it.
    void wake() override {
        if (!is_wake_pending_.exchange(true)) {
            tell({Verb::wake}, {});
        }
    }

    std::string_view read() override {
        require_connection();
        taken_ = std::exchange(input_, {});
        return taken_;
    }

    // No time passes until the next wait, so the bytes can go with it.
    std::size_t write(std::string_view bytes) override {
        require_connection();
        const std::string_view taken =
            bytes.substr(0, output_capacity - std::min(output_capacity, backlog()));
        output_ += taken;
        return taken.size();
    }

    std::size_t backlog() const override { return backlog_ + output_.size(); }

private:
    // If the station has gone, the next answer shows it.
    void tell(const Request& request, std::string_view bytes) const {
        std::string packet(reinterpret_cast<const char*>(&request), sizeof request);
        packet += bytes;
        while (::send(station_.number(), packet.data(), packet.size(), MSG_NOSIGNAL) < 0 &&
               errno == EINTR) {
        }
    }

    void ask(const Request& request) {
        tell(request, std::exchange(output_, {}));
        ssize_t size = 0;
        do {
            size = ::recv(station_.number(), packet_.data(), packet_.size(), 0);
        } while (size < 0 && errno == EINTR);
        Answer answer{};
        if (size < ssize_t{sizeof answer}) {
            // Without a clock nothing can go on, and a killed test must leave no daemon behind.
            std::fputs("plotd-simulated: the station has gone\n", stderr);
            std::_Exit(EXIT_FAILURE);
        }
        std::copy_n(packet_.data(), sizeof answer, reinterpret_cast<char*>(&answer));
        input_.append(packet_.data() + sizeof answer, packet_.data() + size);
        now_ = std::max(now_, epoch + std::chrono::nanoseconds(answer.now_ns));
        backlog_ = static_cast<std::size_t>(answer.backlog);
        is_connected_ = answer.is_connected != 0;
        if (answer.was_woken != 0) {
            is_wake_pending_ = false;
        }
    }

    void require_connection() const {
        if (!is_connected_) {
            throw LinkError("the connection to " + settings_.target +
                            " was lost. Check the cable and the power.");
        }
    }

    const LinkSettings settings_;
    const Descriptor station_;
    std::atomic<bool> is_wake_pending_ = false;
    Time now_ = epoch;
    bool is_open_ = false;
    bool is_connected_ = false;  // open, and not unplugged since
    std::size_t backlog_ = 0;
    std::string output_;
    std::string input_;
    std::string taken_;
    std::array<char, sizeof(Answer) + 4096> packet_{};
};

}  // namespace

std::unique_ptr<Link> make_simulated_link(const LinkSettings& settings) {
    return std::make_unique<SimulatedLink>(settings);
}

}  // namespace plotd
