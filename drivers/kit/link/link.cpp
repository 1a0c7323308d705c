#include "plotd/drivers/kit/link/link.hpp"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "plotd/drivers/kit/link/waiter.hpp"

namespace plotd {
namespace {

class PortLink final : public Link {
public:
    explicit PortLink(LinkSettings settings) : settings_(std::move(settings)) {}
    ~PortLink() override { close(); }

    bool is_present() const override {
        std::error_code unknown;
        return settings_.is_tcp() || std::filesystem::exists(settings_.target, unknown) || unknown;
    }

    void open(const std::string& port) override {
        LinkSettings settings = settings_;
        settings.target = port;
        port_ = open_port(settings, is_abandoned_);
        is_printer_ = settings.is_printer_port();
        waiter_.watch(port_.number());
    }

    void close() override {
        if (is_printer_ && is_open()) {
            // Closing a printer port cuts off the write that is under way.
            constexpr int longest_wait_ms = 1000;
            printer_events(longest_wait_ms);
        }
        waiter_.forget();
        close_port(std::move(port_));
    }

    bool is_open() const override { return port_.is_open(); }
    Time now() const override { return Time::clock::now(); }

    void wait(bool wants_to_write, Time deadline) override {
        const unsigned conditions =
            (is_printer_ ? 0U : Waiter::readable) | (wants_to_write ? Waiter::writable : 0U);
        waiter_.wait(is_open() ? conditions : 0,
                     deadline == Time::max() ? std::nullopt : std::optional(deadline));
    }

    void wake() override { waiter_.wake(); }
    void abandon() override { is_abandoned_ = true; }

    std::string_view read() override {
        if (is_printer_) {
            if ((printer_events(0) & (POLLHUP | POLLERR)) != 0) {
                throw lost();
            }
            return {};
        }
        const ssize_t count = ::read(port_.number(), input_.data(), input_.size());
        if (count == 0) {
            throw lost();
        }
        return {input_.data(), checked(count)};
    }

    std::size_t write(std::string_view bytes) override {
        return checked(::write(port_.number(), bytes.data(), bytes.size()));
    }

    // A printer port tells only whether its last write has been delivered.
    std::size_t backlog() const override {
        if (is_printer_) {
            return (printer_events(0) & POLLOUT) != 0 ? 0 : 1;
        }
        return port_backlog(port_);
    }

private:
    int printer_events(int wait_ms) const {
        pollfd port{port_.number(), POLLOUT, 0};
        return ::poll(&port, 1, wait_ms) > 0 ? port.revents : 0;
    }

    std::size_t checked(ssize_t count) const {
        if (count < 0 && errno != EAGAIN && errno != EINTR) {
            throw lost();
        }
        return static_cast<std::size_t>(std::max<ssize_t>(count, 0));
    }

    LinkError lost() const {
        return LinkError{"the connection to " + settings_.target +
                         " was lost. Check the cable and the power."};
    }

    LinkSettings settings_;
    Descriptor port_;
    bool is_printer_ = false;
    Waiter waiter_;
    std::atomic<bool> is_abandoned_ = false;
    std::array<char, 4096> input_{};
};

}  // namespace

std::unique_ptr<Link> make_port_link(const LinkSettings& settings) {
    return std::make_unique<PortLink>(settings);
}

}  // namespace plotd
