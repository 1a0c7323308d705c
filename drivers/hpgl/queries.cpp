#include "plotd/drivers/hpgl/queries.hpp"

#include <fmt/format.h>

#include <map>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd::hpgl {
namespace {

constexpr char reply_mark = '\x02';

// A plotter with nothing to do answers well within this.
constexpr Duration prompt_reply = std::chrono::seconds(2);

void check_code(long code, const std::map<long, const char*>& meanings) {
    if (code != 0) {
        throw Error(fmt::format("the plotter reports error {}: {}.", code,
                                meanings.contains(code) ? meanings.at(code) : "see its manual"));
    }
}

}  // namespace

Task<> Queries::start_marking() {
    is_marking_ = false;
    io_.send("\x1b.J\x1b.M;;;13;;2:");
    co_await io_.sleep(std::chrono::milliseconds(200));
    io_.take_bytes();
    io_.send(query::line_error);
    const std::string line = co_await io_.line(timeout_);
    is_marking_ = line.find(reply_mark) != std::string::npos;
}

void Queries::stop_marking() {
    is_marking_ = false;
    io_.send("\x1b.M:");
}

std::string Queries::unmarked(const std::string& line) const {
    if (is_marking_ && line.find(reply_mark) == std::string::npos) {
        throw Error("the plotter was reset or switched off.");
    }
    std::string text = line;
    std::erase_if(text, [](char c) { return c >= 0 && c < ' '; });
    return text;
}

std::vector<long> Queries::numbers_in(const std::string& reply, std::size_t count) const {
    std::vector<long> numbers;
    try {
        for (const std::string_view part : split(reply, ',')) {
            numbers.push_back(std::lround(std::clamp(parse_number(trim(part)), -1e9, 1e9)));
        }
    } catch (const Error&) {
        numbers.clear();
    }
    if (numbers.size() != count) {
        throw io_.misunderstanding(reply);
    }
    return numbers;
}

Task<std::string> Queries::ask(std::string text) {
    io_.send(text);
    const std::optional<std::string> line = co_await io_.line_within(timeout_);
    if (!line && !text.starts_with('\x1b')) {
        co_await fail_unanswered();
    }
    if (!line) {
        throw io_.silence();
    }
    co_return unmarked(*line);
}

Task<std::vector<long>> Queries::ask_limits(bool may_know_oh) {
    if (may_know_oh && !has_ignored_oh_) {
        io_.send("OH;");
        std::optional<std::string> line = co_await io_.line_within(prompt_reply);
        if (line) {
            co_return numbers_in(unmarked(*line), 4);
        }
        const std::string late = co_await ask(query::instruction_error);
        if (late.find(',') != std::string::npos) {
            co_await io_.line(timeout_);
            co_return numbers_in(late, 4);
        }
        has_ignored_oh_ = true;
    }
    co_return co_await ask_numbers("OW;", 4);
}

Task<> Queries::fail_unanswered() {
    io_.send(std::string("\x1b.K\x1b.J") + query::state + "PU;");
    const std::optional<long> state =
        co_await number_by(io_.now() + std::min(timeout_, prompt_reply));
    if (!state) {
        throw io_.silence();
    }
    if (!suspension(*state).empty()) {
        throw LinkError(suspension(*state) + '.');
    }
    throw LinkError(
        "the plotter answers control sequences, but left an HP-GL query unanswered. Check that it "
        "has paper and is switched to HP-GL. If it is only slow, raise the device's `timeout`.");
}

Task<std::vector<long>> Queries::ask_numbers(std::string text, std::size_t count) {
    const std::string reply = co_await ask(text);
    co_return numbers_in(reply, count);
}

Task<long> Queries::ask_number(std::string text) {
    const std::vector<long> numbers = co_await ask_numbers(text, 1);
    co_return numbers.front();
}

Task<std::optional<long>> Queries::number_by(Time deadline) {
    const std::optional<std::string> line = co_await io_.line_by(deadline);
    if (!line) {
        co_return std::nullopt;
    }
    co_return numbers_in(unmarked(*line), 1).front();
}

void check_line_error(long code) {
    check_code(code, {{10, "two queries overlapped"},
                      {11, "a control sequence had a bad letter"},
                      {12, "a control sequence had a bad byte"},
                      {13, "a control parameter was out of range"},
                      {14, "a control sequence had too many parameters"},
                      {15, "a byte was garbled on the line. Check the cable, baud and parity"},
                      {16, "its buffer overflowed"}});
}

void check_instruction_error(long code) {
    check_code(code, {{1, "it does not know an instruction"},
                      {2, "an instruction had the wrong number of parameters"},
                      {3, "a parameter was out of range"},
                      {5, "it lacks a character set"},
                      {6, "a position overflowed"},
                      {8, "the pinch wheels are up"}});
}

std::string suspension(long state) {
    if ((state & 32) != 0) {
        return "the plotter's paper lever is up";
    }
    return (state & 16) != 0 ? "the plotter's VIEW button is on" : "";
}

}  // namespace plotd::hpgl
