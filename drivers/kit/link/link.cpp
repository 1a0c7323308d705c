#include "plotd/drivers/kit/link/link.hpp"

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

    void open() override {
        port_ = open_port(settings_, is_abandoned_);
        waiter_.watch(port_.number());
    }

    void close() override {
        waiter_.forget();
        close_port(std::move(port_));
    }

    bool is_open() const override { return port_.is_open(); }
    Time now() const override { return Time::clock::now(); }

    void wait(bool wants_to_write, Time deadline) override {
        const unsigned conditions = Waiter::readable | (wants_to_write ? Waiter::writable : 0U);
        waiter_.wait(is_open() ? conditions : 0,
                     deadline == Time::max() ? std::nullopt : std::optional(deadline));
    }

    void wake() override { waiter_.wake(); }
    void abandon() override { is_abandoned_ = true; }

    std::string_view read() override {
        const ssize_t count = ::read(port_.number(), input_.data(), input_.size());
        if (count == 0) {
            throw lost();
        }
        return {input_.data(), checked(count)};
    }

    std::size_t write(std::string_view bytes) override {
        return checked(::write(port_.number(), bytes.data(), bytes.size()));
    }

    std::size_t backlog() const override { return port_backlog(port_); }

private:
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
    Waiter waiter_;
    std::atomic<bool> is_abandoned_ = false;
    std::array<char, 4096> input_{};
};

}  // namespace

std::unique_ptr<Link> make_port_link(const LinkSettings& settings) {
    return std::make_unique<PortLink>(settings);
}

}  // namespace plotd
