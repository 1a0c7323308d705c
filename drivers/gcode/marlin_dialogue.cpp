#include "plotd/drivers/gcode/marlin_dialogue.hpp"

#include <fmt/format.h>
#include <boost/algorithm/string/predicate.hpp>

#include "plotd/drivers/kit/link/identify.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::gcode {
namespace {

using namespace std::chrono_literals;
using boost::algorithm::contains;

constexpr std::size_t most_answer_lines = 500;
constexpr int most_resends = 10;

std::string framed(std::uint64_t number, std::string_view command) {
    const std::string line = fmt::format("N{} {}", number, command);
    unsigned checksum = 0;
    for (const char c : line) {
        checksum ^= static_cast<unsigned char>(c);
    }
    return fmt::format("{}*{}\n", line, checksum);
}

bool is_ok(std::string_view line) {
    return line == "ok" || line.starts_with("ok ");
}

// It says these without being asked: that it is busy or idle, its temperatures, and that a line was
// garbled.
bool is_routine(std::string_view line) {
    return contains(line, "busy:") || line == "wait" || trim(line).starts_with("T:") ||
           contains(line, "Last Line") || line.starts_with("Resend:");
}

// Marlin follows each of these with `ok`, although the move was not made as it was asked for.
void check_complaint(std::string_view line, std::string_view command, bool must_be_known) {
    if (line.starts_with("echo:Home ") && line.ends_with(" First")) {
        throw Error(fmt::format(
            "the machine will not move until it is homed: {}. Run `plotctl home`.{}", quote(line),
            contains(line, "Z") ? " That homes Z only if the device has `home-z=on`." : ""));
    }
    if (contains(line, "endstops hit")) {
        throw Error(fmt::format("the carriage ran into a switch: {}.", quote(line)));
    }
    // Prusa's firmware names the letter. Klipper refuses with `!!`.
    const bool is_unknown = contains(line, "Unknown command") || contains(line, "Unknown M code") ||
                            contains(line, "Unknown G code");
    if (line.starts_with("Error:") || line.starts_with("!!") || (must_be_known && is_unknown)) {
        throw Error(fmt::format("the machine refused `{}`: {}.", command, quote(line)));
    }
}

}  // namespace

// Answers to an earlier host may still be coming, so an `ok` counts only once all is quiet.
Task<> MarlinDialogue::greet() {
    const Time deadline = io_.now() + timeout_;
    int clean_answers = 0;
    while (clean_answers < 2) {
        if (io_.now() > deadline && clean_answers == 0) {
            throw LinkError(fmt::format("{} Marlin usually has baud=250000 or baud=115200.",
                                        io_.silence().what()));
        }
        io_.take_bytes();
        io_.send(framed(0, "M110 N0"));
        const bool is_clean = co_await await_lone_ok(deadline + timeout_);
        clean_answers = is_clean ? clean_answers + 1 : 0;
    }
}

Task<bool> MarlinDialogue::await_lone_ok(Time deadline) {
    int oks = 0;
    bool has_complained = false;
    while (io_.now() < deadline) {
        const Duration wait = std::min<Duration>(timeout_, oks == 0 ? 2000ms : 150ms);
        const std::optional<std::string> line = co_await io_.line_by(io_.now() + wait);
        if (!line) {
            break;
        }
        oks += is_ok(*line) ? 1 : 0;
        has_complained |= line->starts_with("Error:") || line->starts_with("Resend:");
    }
    co_return oks == 1 && !has_complained;
}

Task<MarlinDialogue::Lines> MarlinDialogue::exchange(std::string text, Duration wait,
                                                     bool must_be_known) {
    const std::string line = framed(++line_number_, text);
    for (int attempt = 0; attempt <= most_resends; ++attempt) {
        io_.send(line);
        std::optional<Lines> answer = co_await await_answer(text, wait, must_be_known);
        if (answer) {
            co_return std::move(*answer);
        }
    }
    throw Error("the machine keeps getting garbled lines. Check the cable and the baud rate.");
}

// Nothing if the line is to be sent again. Only `busy` shows that the command is being worked on.
Task<std::optional<MarlinDialogue::Lines>> MarlinDialogue::await_answer(std::string_view text,
                                                                        Duration wait,
                                                                        bool must_be_known) {
    Lines answer;
    bool is_accepted = true;
    Time deadline = io_.now() + wait;
    while (io_.now() < deadline) {
        const std::string line = co_await io_.line(deadline - io_.now());
        refuse_klipper(line);
        if (is_ok(line)) {
            last_ok_ = line;
            co_return is_accepted ? std::optional(std::move(answer)) : std::nullopt;
        }
        const bool is_resend = line.starts_with("Resend:");
        if (line == "start" ||
            (is_resend && trim(line.substr(7)) != std::to_string(line_number_))) {
            throw Error("the machine was reset.");
        }
        is_accepted &= !is_resend;
        if (contains(line, "busy:")) {
            deadline = io_.now() + wait;
        }
        if (!is_routine(line)) {
            check_complaint(line, text, must_be_known);
            if (answer.size() < most_answer_lines) {
                answer.push_back(line);
            }
        }
    }
    throw io_.silence();
}

}  // namespace plotd::gcode
