#include "plotd/drivers/kit/link/protocol_io.hpp"

namespace plotd {

// Input is bounded, because a device that is not a plotter may send without end, and any device may
// send while the protocol is not reading.
void ProtocolIo::receive(std::string_view bytes) {
    constexpr std::size_t most_held = std::size_t{64} << 10;
    input_ += bytes;
    if (input_.size() > most_held) {
        input_.erase(0, input_.size() - most_held / 2);
    }
}

void ProtocolIo::advance(Time now) {
    now_ = now;
    if (waiting_) {
        std::exchange(waiting_, nullptr).resume();
    }
}

std::optional<std::string> ProtocolIo::take_line() {
    input_.erase(0, input_.find_first_not_of("\r\n"));
    const std::size_t end = input_.find_first_of("\r\n");
    if (end == std::string::npos) {
        return std::nullopt;
    }
    std::string line = input_.substr(0, end);
    input_.erase(0, end);
    return line;
}

Task<> ProtocolIo::sleep(Duration duration) {
    const Time end = now_ + duration;
    while (now_ < end) {
        co_await change(end);
    }
}

Task<std::optional<std::string>> ProtocolIo::line_by(Time deadline) {
    std::optional<std::string> line = take_line();
    while (!line && now_ < deadline) {
        co_await change(deadline);
        line = take_line();
    }
    co_return line;
}

Task<std::string> ProtocolIo::line(Duration patience) {
    const std::optional<std::string> line = co_await line_by(now_ + patience);
    if (!line) {
        throw silence();
    }
    co_return *line;
}

LinkError ProtocolIo::silence() const {
    return LinkError{"no answer on " + name_ + ". Check the cable, the power and the baud rate."};
}

}  // namespace plotd
