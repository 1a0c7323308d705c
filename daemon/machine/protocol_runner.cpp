#include "plotd/daemon/machine/protocol_runner.hpp"

#include <unistd.h>

#include <array>
#include <cerrno>

#include "plotd/daemon/log/log.hpp"

namespace plotd {

void ProtocolRunner::open() {
    link_ = open_link(settings_);
    waiter_.watch(link_.number());
}

void ProtocolRunner::close() {
    waiter_.forget();
    close_link(std::move(link_));
    io_.output().clear();
    io_.take_bytes();
}

void ProtocolRunner::request_stop() {
    is_stopping_ = true;
    wake();
}

void ProtocolRunner::idle() {
    if (is_open()) {
        exchange(Time::max());
    } else {
        waiter_.wait(0, std::nullopt);
    }
}

void ProtocolRunner::pump(const std::function<bool()>& is_done, const Turn& turn) {
    Time give_up = Time::max();
    try {
        while (true) {
            const Time wanted = turn ? turn() : Time::max();
            write_some();
            if (is_done()) {
                return;
            }
            if (is_stopping_) {
                give_up =
                    std::min(give_up, Time::clock::now() + std::chrono::seconds(turn ? 4 : 0));
            }
            if (Time::clock::now() >= give_up) {
                throw LinkError("the daemon was stopped.");
            }
            exchange(std::min({wanted, io_.deadline(), give_up}));
            io_.advance(Time::clock::now());
        }
    } catch (...) {
        io_.abandon();
        throw;
    }
}

void ProtocolRunner::exchange(Time deadline) {
    const unsigned conditions = Waiter::readable | (io_.output().empty() ? 0U : Waiter::writable);
    waiter_.wait(conditions, deadline == Time::max() ? std::nullopt : std::optional(deadline));
    read_some();
    write_some();
    io_.set_backlog(link_backlog(link_));
}

void ProtocolRunner::write_some() {
    std::string& output = io_.output();
    const ssize_t count =
        output.empty() ? 0 : ::write(link_.number(), output.data(), output.size());
    if (count > 0) {
        log::debug("{} <- {}", settings_.target, output.substr(0, static_cast<std::size_t>(count)));
        output.erase(0, static_cast<std::size_t>(count));
    } else if (count < 0 && errno != EAGAIN && errno != EINTR) {
        hang_up();
    }
}

void ProtocolRunner::read_some() {
    std::array<char, 4096> bytes;
    const ssize_t count = ::read(link_.number(), bytes.data(), bytes.size());
    if (count > 0) {
        const std::string_view received(bytes.data(), static_cast<std::size_t>(count));
        log::debug("{} -> {}", settings_.target, received);
        io_.receive(received);
    } else if (count == 0 || (errno != EAGAIN && errno != EINTR)) {
        hang_up();
    }
}

void ProtocolRunner::hang_up() const {
    throw LinkError("the connection to " + settings_.target +
                    " was lost. Check the cable and the power.");
}

}  // namespace plotd
