// Gives Marlin numbered lines, one at a time, and sorts what it says in between.
#pragma once

#include <vector>

#include "plotd/drivers/kit/link/protocol_io.hpp"

namespace plotd::gcode {

class MarlinDialogue {
public:
    using Lines = std::vector<std::string>;

    MarlinDialogue(ProtocolIo& io, Duration timeout) : io_(io), timeout_(timeout) {}

    // Starts the numbering afresh.
    Task<> greet();

    // Gives the lines that came before the `ok`, without the routine ones. Throws Error if the
    // command is refused.
    Task<Lines> command(std::string text, Duration wait) {
        return exchange(std::move(text), wait, true);
    }

    // The same, for a command that not every build knows.
    Task<Lines> ask(std::string text, std::optional<Duration> wait = std::nullopt) {
        return exchange(std::move(text), wait.value_or(timeout_), false);
    }

    const std::string& last_ok() const { return last_ok_; }

private:
    Task<bool> await_lone_ok(Time deadline);
    Task<Lines> exchange(std::string text, Duration wait, bool must_be_known);
    Task<std::optional<Lines>> await_answer(std::string_view text, Duration wait,
                                            bool must_be_known);

    ProtocolIo& io_;
    Duration timeout_;
    std::uint64_t line_number_ = 0;
    std::string last_ok_;
};

}  // namespace plotd::gcode
