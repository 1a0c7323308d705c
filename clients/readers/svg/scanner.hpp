// Reads the numbers, words and punctuation of attribute values, in any locale.
#pragma once

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>

namespace plotd::svg {

inline bool is_space(char c) {
    return c == ' ' || c == '\n' || c == '\t' || c == '\r' || c == '\f';
}

inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

inline bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

inline bool is_identifier_character(char c) {
    return is_letter(c) || is_digit(c) || c == '-' || c == '_' || (c & 0x80) != 0;
}

// CSS keywords come in any letter case. `keyword` is in lower case.
inline bool is_keyword(std::string_view text, std::string_view keyword) {
    return std::equal(text.begin(), text.end(), keyword.begin(), keyword.end(),
                      [](char c, char lower) { return (is_letter(c) ? c | 0x20 : c) == lower; });
}

// A call that finds nothing of its kind leaves the position where it was.
class Scanner {
public:
    explicit Scanner(std::string_view text) : next_(text.data()), end_(next_ + text.size()) {}

    bool at_end() const { return next_ == end_; }
    char peek() const { return at_end() ? '\0' : *next_; }
    const char* position() const { return next_; }
    std::string_view rest() const { return {next_, end_}; }

    char take() { return at_end() ? '\0' : *next_++; }

    bool take(char wanted) {
        const bool found = !at_end() && *next_ == wanted;
        if (found) {
            ++next_;
        }
        return found;
    }

    template <class Test>
    std::string_view take_while(Test test) {
        const char* const start = next_;
        while (!at_end() && test(*next_)) {
            ++next_;
        }
        return {start, next_};
    }

    // Whether there was any.
    bool skip_spaces() {
        return !take_while([](char c) { return is_space(c); }).empty();
    }

    // Spaces with at most one comma among them.
    void skip_separator() {
        skip_spaces();
        if (take(',')) {
            skip_spaces();
        }
    }

    // Whether nothing but spaces is left.
    bool finish() {
        skip_spaces();
        return at_end();
    }

    // A CSS identifier.
    std::string_view word() {
        return take_while([](char c) { return is_identifier_character(c); });
    }

    // What follows a number: letters, a per cent sign, or nothing.
    std::string_view unit() { return take('%') ? "%" : take_while(is_letter); }

    // Always finite.
    std::optional<double> number() {
        const char* const start = peek() == '+' ? next_ + 1 : next_;
        if (start == end_ || (start != next_ && *start == '-')) {
            return std::nullopt;
        }
        double value = 0;
        const auto [stop, fault] = fast_float::from_chars(start, end_, value);
        if (fault == std::errc::invalid_argument || !std::isfinite(value)) {
            return std::nullopt;
        }
        next_ = stop;
        return value;
    }

private:
    const char* next_;
    const char* end_;
};

}  // namespace plotd::svg
