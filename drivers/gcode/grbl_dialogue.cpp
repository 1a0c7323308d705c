#include "plotd/drivers/gcode/grbl_dialogue.hpp"

#include <fmt/format.h>

namespace plotd::gcode {
namespace {

using namespace std::chrono_literals;

// While it moves, it must not be asked more than five times a second.
constexpr Duration poll_period = 210ms;

// At least one report in 30 has the work offset.
constexpr int most_polls_for_offset = 35;

// FluidNC looks for its Wi-Fi network for up to 40 s.
constexpr Duration longest_boot = 60s;

}  // namespace

Task<bool> GrblDialogue::await_banner(Duration wait) {
    const Time deadline = io_.now() + wait;
    while (true) {
        const std::optional<std::string> line = co_await io_.line_by(deadline);
        if (!line) {
            co_return false;
        }
        if (take_banner(*line)) {
            co_return true;
        }
        if (is_sign_of_booting(*line)) {
            co_return co_await await_end_of_boot();
        }
    }
}

// FluidNC's banner can be changed or switched off, so a status report also ends the wait.
Task<bool> GrblDialogue::await_end_of_boot() {
    const Time deadline = io_.now() + longest_boot;
    while (io_.now() < deadline) {
        const std::optional<std::string> line = co_await io_.line_by(io_.now() + 1s);
        if (!line) {
            io_.send("?");
        } else if (take_banner(*line)) {
            co_return true;
        } else if (status.read(*line)) {
            co_return false;
        }
    }
    throw LinkError("the machine began to start up, and has not finished after a minute.");
}

bool GrblDialogue::take_banner(const std::string& line) {
    if (!is_grbl_banner(line)) {
        return false;
    }
    banner = line;
    is_fluidnc_ |= line.find("FluidNC") != std::string::npos;
    reported.is_drawcore = line.find("DrawCore") != std::string::npos;
    return true;
}

// A setting is the only way to keep Grbl's motors powered. A very slow move cannot do it, because
// Grbl makes at least 30 steps a second.
Task<> GrblDialogue::hold_motors(std::optional<bool> is_wanted) {
    bool is_held = false;
    if (is_fluidnc_ && is_wanted != false && !std::exchange(has_told_fluidnc_to_hold_, true)) {
        is_held = co_await command("$/stepping/idle_ms=255", timeout_, false);
    } else if (!is_fluidnc_ && is_wanted == true && reported.frees_motors()) {
        is_held = co_await command("$1=255", timeout_, true);
    }
    if (is_held) {
        reported.values[1] = 255;
    }
}

Task<> GrblDialogue::release_motors() {
    if (!reported.frees_motors()) {
        const std::string text = is_fluidnc_ ? "$MD" : "$SLP";
        co_await command(text, timeout_, true);
    }
}

Task<bool> GrblDialogue::command(std::string text, Duration wait, bool must_succeed) {
    io_.send(text + '\n');
    const Time deadline = io_.now() + wait;
    while (io_.now() < deadline) {
        const std::string line = co_await io_.line(deadline - io_.now());
        if (line == "ok" || (!must_succeed && line.starts_with("error:"))) {
            co_return line == "ok";
        }
        check(line, text);
        reported.read(line);
    }
    throw io_.silence();
}

// A complaint is answered with a feed hold (`!`), so that the lines already sent do not run on.
void GrblDialogue::check(const std::string& line, std::string_view about) {
    if (is_grbl_banner(line)) {
        throw Error("the machine was reset.");
    }
    if (const std::optional<std::string> complaint = grbl_complaint(line)) {
        io_.send("!");
        throw Error(line.starts_with("ALARM") || about.empty()
                        ? fmt::format("the machine stopped: {}.", *complaint)
                        : fmt::format("the machine refused `{}`: {}.", about, *complaint));
    }
}

void GrblDialogue::poll_if_due() {
    if (io_.now() >= next_poll_) {
        io_.send("?");
        next_poll_ = io_.now() + poll_period;
    }
}

// If no report comes in time, this throws if `is_strict`, and otherwise soon returns false.
Task<bool> GrblDialogue::await_status(bool is_strict) {
    const Time deadline = io_.now() + (is_strict ? timeout_ : std::min<Duration>(timeout_, 1s));
    while (const std::optional<std::string> stale = io_.take_line()) {
        if (is_strict) {
            check(*stale, "");
        }
    }
    while (io_.now() < deadline) {
        poll_if_due();
        const std::optional<std::string> line =
            co_await io_.line_by(std::min(next_poll_, deadline));
        if (line && status.read(*line)) {
            co_return true;
        }
        if (line && is_strict) {
            check(*line, "");
        }
    }
    if (is_strict) {
        throw io_.silence();
    }
    co_return false;
}

Task<> GrblDialogue::status_at_rest() {
    next_poll_ = io_.now();
    co_await await_status(true);
}

Task<bool> GrblDialogue::await_rest_and_offset(bool is_strict) {
    const Time deadline = io_.now() + 60s;
    int polls_at_rest = 0;
    while (io_.now() < deadline) {
        const bool answered = co_await await_status(is_strict);
        if (!answered) {
            co_return false;
        }
        if (!status.is_moving()) {
            if (status.offset || ++polls_at_rest == most_polls_for_offset) {
                break;
            }
            next_poll_ = io_.now();
        }
    }
    co_return true;
}

Task<> GrblDialogue::fresh_offset() {
    status = {};
    next_poll_ = io_.now();
    co_await await_rest_and_offset(true);
}

Task<bool> GrblDialogue::stop(bool is_strict) {
    io_.send("!");
    bool answered = co_await await_rest_and_offset(is_strict);
    // `Idle` may answer a poll from before the hold, with a move begun since.
    if (answered && status.state == "Idle") {
        answered = co_await await_rest_and_offset(is_strict);
    }
    co_return answered;
}

Task<> GrblDialogue::reset(bool has_answered) {
    io_.send("\x18");
    const bool has_reset = co_await await_banner(has_answered && is_fluidnc_ ? 2s : timeout_);
    const bool has_banner_off = is_fluidnc_ && !status.state.empty();
    if (!has_reset && !has_banner_off) {
        throw io_.silence();
    }
}

}  // namespace plotd::gcode
