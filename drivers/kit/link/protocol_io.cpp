#include "plotd/drivers/kit/link/protocol_io.hpp"

#include <fmt/format.h>

namespace plotd {
namespace {

constexpr std::size_t most_remembered = 128;

std::string_view last_line_of(std::string_view text) {
    text = text.substr(0, text.find_last_not_of("\r\n") + 1);
    return text.substr(text.find_last_of("\r\n") + 1);
}

}  // namespace

// Input is bounded, because a device that is not a plotter may send without end, and any device may
// send while the protocol is not reading.
void ProtocolIo::receive(std::string_view bytes) {
    constexpr std::size_t most_held = std::size_t{64} << 10;
    input_ += bytes;
    if (input_.size() > most_held) {
        input_.erase(0, input_.size() - most_held / 2);
    }
    heard_ += bytes;
    heard_.erase(0, heard_.size() - std::min(heard_.size(), most_remembered));
}

// What came before the greeting and has not been taken may be the machine's banner.
void ProtocolIo::begin_greeting() {
    is_greeting_ = true;
    heard_ = input_.substr(input_.size() - std::min(input_.size(), most_remembered));
}

void ProtocolIo::end_greeting() {
    is_greeting_ = false;
    heard_.clear();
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

// The timeout is waited for in short parts. If the daemon stalls, however long, only one part is
// lost.
Task<std::optional<std::string>> ProtocolIo::line_within(Duration timeout) {
    constexpr int parts = 20;
    std::optional<std::string> line;
    for (int part = 0; part < parts && !line; ++part) {
        line = co_await line_by(now_ + timeout / parts);
    }
    co_return line;
}

Task<std::string> ProtocolIo::line(Duration timeout) {
    const std::optional<std::string> line = co_await line_within(timeout);
    if (!line) {
        throw silence();
    }
    co_return *line;
}

LinkError ProtocolIo::silence() const {
    if (const std::optional<std::string> fault = diagnose_line(heard_)) {
        constexpr std::size_t most_shown = 16;
        const std::string end = heard_.substr(heard_.size() - std::min(heard_.size(), most_shown));
        return LinkError{fmt::format("the machine on {} sent {}. {}", name_, quote(end), *fault)};
    }
    if (heard_.empty()) {
        return LinkError{fmt::format(
            "no answer on {}. Check the cable, the power, the baud rate and the parity.", name_)};
    }
    const std::string last = quote(last_line_of(heard_));
    if (is_greeting_) {
        return LinkError{
            fmt::format("the machine on {} said {}, but not what plotd was waiting for. Its "
                        "firmware may be too old, or of another kind than the device names.",
                        name_, last)};
    }
    return LinkError{fmt::format(
        "no answer on {} since the machine said {}. Check the cable and the power.", name_, last)};
}

Error ProtocolIo::misunderstanding(std::string_view answer) const {
    const std::string advice = diagnose_line(heard_).value_or(
        "Check the baud rate, and that this is the kind of machine that the device names.");
    return Error{
        fmt::format("the answer {} on {} makes no sense. {}", quote(answer), name_, advice)};
}

}  // namespace plotd
