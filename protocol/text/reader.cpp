#include "plotd/protocol/text/reader.hpp"

#include <fmt/format.h>

#include "plotd/protocol/text/commands.hpp"

namespace plotd::text {
namespace {

// Files that were joined with `cat` have their byte-order marks in the middle.
Words words_of(std::string_view line) {
    constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
    return Words(line.starts_with(byte_order_mark) ? line.substr(byte_order_mark.size()) : line);
}

std::optional<Action> take_action(Words& words) {
    if (words.take("draw")) {
        return Action::draw;
    }
    return words.take("move") ? std::optional(Action::move) : std::nullopt;
}

}  // namespace

std::optional<Command> Reader::next() {
    batch_.clear();
    while (true) {
        position_.line = line_number_;
        const std::optional<std::string_view> line = peek_line(true);
        if (!line) {
            return std::nullopt;
        }
        consume_line();
        Words words = words_of(*line);
        if (const std::optional<Action> action = take_action(words)) {
            batch_.add(*action, parse_vertex(words, *action));
            gather_vertices();
            return batch_.view();
        }
        if (!words.empty()) {
            return parse_command(words);
        }
    }
}

// Stops before any other line, a faulty one included, and leaves it to the next call.
void Reader::gather_vertices() {
    while (!batch_.full()) {
        const std::optional<std::string_view> line = peek_line(false);
        if (!line) {
            return;
        }
        Words words(*line);
        const std::optional<Action> action = take_action(words);
        if (!action) {
            return;
        }
        try {
            batch_.add(*action, parse_vertex(words, *action));
        } catch (const Error&) {
            return;
        }
        consume_line();
    }
}

std::optional<std::string_view> Reader::peek_line(bool may_wait) {
    while (true) {
        if (after_carriage_return_ && !input_.bytes().empty()) {
            after_carriage_return_ = false;
            input_.consume(input_.bytes().front() == '\n' ? 1 : 0);
        }
        const std::string_view bytes = input_.bytes();
        const auto* const end = std::find_if(bytes.begin() + line_length_, bytes.end(),
                                             [](char c) { return c == '\n' || c == '\r'; });
        line_length_ = static_cast<std::size_t>(end - bytes.begin());
        if (end != bytes.end() && line_length_ <= line_limit_) {
            return bytes.substr(0, line_length_);
        }
        if (!may_wait) {
            return std::nullopt;
        }
        if (line_length_ > line_limit_) {
            throw StreamError(
                fmt::format("the line is longer than the limit line-bytes = {}", line_limit_));
        }
        if (!input_.fill()) {
            return line_length_ > 0 ? std::optional(input_.bytes()) : std::nullopt;
        }
    }
}

void Reader::consume_line() {
    const std::string_view line_end = input_.bytes().substr(line_length_, 1);
    after_carriage_return_ = line_end == "\r";
    input_.consume(std::exchange(line_length_, 0) + line_end.size());
    ++line_number_;
}

}  // namespace plotd::text
