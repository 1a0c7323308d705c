#include "plotd/daemon/server/socket_stream.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>

#include "plotd/drivers/kit/link/waiter.hpp"

namespace plotd {
namespace {

using namespace std::chrono_literals;

class PosixSocketStream final : public SocketStream {
public:
    explicit PosixSocketStream(Descriptor socket) : socket_(std::move(socket)) {
        waiter_.watch(socket_.number());
    }

    std::optional<std::size_t> read_some(std::span<char> space) override {
        const ssize_t count = ::recv(socket_.number(), space.data(), space.size(), MSG_DONTWAIT);
        if (count < 0 && (errno == EAGAIN || errno == EINTR)) {
            return std::nullopt;
        }
        if (count < 0) {
            note_fault();
        }
        return static_cast<std::size_t>(std::max<ssize_t>(count, 0));
    }

    bool is_owner() const override {
        ucred peer{};
        socklen_t size = sizeof peer;
        return domain() == AF_UNIX &&
               ::getsockopt(socket_.number(), SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 &&
               (peer.uid == 0 || peer.uid == ::geteuid());
    }

    bool has_hung_up() const override {
        pollfd state{socket_.number(), POLLRDHUP, 0};
        return ::poll(&state, 1, 0) > 0;
    }

    bool is_cut_short() const override { return is_cut_short_; }

    Event wait_for_input(Deadline deadline) override { return wait(Waiter::readable, deadline); }

    Event wait_for_wake(Deadline deadline) override {
        pollfd state{socket_.number(), 0, 0};
        if (::poll(&state, 1, 0) > 0) {
            return Event::hung_up;
        }
        const Event event = wait(Waiter::broken, deadline);
        return event == Event::ready ? Event::hung_up : event;
    }

    void write(std::string_view bytes) override {
        while (!bytes.empty()) {
            const ssize_t count =
                ::send(socket_.number(), bytes.data(), bytes.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
            if (count >= 0) {
                bytes.remove_prefix(static_cast<std::size_t>(count));
            } else if (errno != EAGAIN && errno != EINTR) {
                return note_fault();
            } else if (wait(Waiter::writable, std::nullopt) == Event::stopping) {
                return;
            }
        }
    }

    void wake() override { waiter_.wake(); }
    bool is_stopping() const override { return stopping_; }

    void stop() override {
        stopping_ = true;
        wake();
    }

    void close_gently() override {
        ::shutdown(socket_.number(), SHUT_WR);
        const Clock::time_point deadline = Clock::now() + 2s;
        std::array<char, 16384> discarded;
        while (!stopping_ && Clock::now() < deadline) {
            const std::optional<std::size_t> count = read_some(discarded);
            if (count == 0U) {
                return;
            }
            if (!count) {
                wait_for_input(deadline);
            }
        }
    }

private:
    std::optional<int> domain() const {
        int value = 0;
        socklen_t size = sizeof value;
        const int result = ::getsockopt(socket_.number(), SOL_SOCKET, SO_DOMAIN, &value, &size);
        return result == 0 ? std::optional(value) : std::nullopt;
    }

    // A Unix socket delivers all that was sent, however its client leaves. TCP does so only if the
    // client closed in an orderly way, and in that case the fault is EPIPE.
    void note_fault() {
        const bool was_orderly = errno == EPIPE;
        is_cut_short_ |= domain().value_or(AF_UNIX) != AF_UNIX && !was_orderly;
    }

    Event wait(unsigned conditions, Deadline deadline) {
        const Waiter::Event event =
            stopping_ ? Waiter::Event::woken : waiter_.wait(conditions, deadline);
        if (stopping_) {
            return Event::stopping;
        }
        if (event == Waiter::Event::ready) {
            return Event::ready;
        }
        return event == Waiter::Event::woken ? Event::woken : Event::timed_out;
    }

    Descriptor socket_;
    Waiter waiter_;
    bool is_cut_short_ = false;
    std::atomic<bool> stopping_ = false;
};

}  // namespace

std::unique_ptr<SocketStream> make_socket_stream(Descriptor socket) {
    return std::make_unique<PosixSocketStream>(std::move(socket));
}

}  // namespace plotd
