#include "plotd/protocol/text/words.hpp"

#include <fast_float/fast_float.h>
#include <utf8.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::text {
namespace {

bool is_separator(char c) {
    return c == ' ' || c == ',' || c == '\t';
}

bool ends_word(char c) {
    return is_separator(c) || c == '#';
}

// Of the \uXXXX that `text` opens with.
char16_t code_unit(std::string_view text) {
    std::uint16_t code = 0;
    if (text.size() < 6 || !text.starts_with("\\u") ||
        std::from_chars(text.data() + 2, text.data() + 6, code, 16).ptr != text.data() + 6) {
        throw Error("\\u needs four hexadecimal digits, and half a surrogate pair its other half");
    }
    return code;
}

// Appends the character of that escape or pair of them, and gives their length.
std::size_t append_code_point(std::string& out, std::string_view text) try {
    std::u16string units(1, code_unit(text));
    if (units[0] >> 10 == 0xd800 >> 10) {
        units += code_unit(text.substr(6));
    }
    out += utf8::utf16to8(units);
    return 6 * units.size();
} catch (const utf8::exception&) {
    throw Error(quote(text.substr(0, 6)) + " is half of a surrogate pair");
}

// Appends the string that `text` opens with, and gives its length in `text`.
std::size_t unquote(std::string_view text, std::string& out) {
    for (std::size_t i = 1; i < text.size(); ++i) {
        if (text[i] == '"') {
            return i + 1;
        }
        if (text[i] != '\\' || ++i == text.size()) {
            out += text[std::min(i, text.size() - 1)];
        } else if (text[i] == 'u') {
            i += append_code_point(out, text.substr(i - 1)) - 2;
        } else if (const std::size_t k = std::string_view("\"\\/nrtbf").find(text[i]); k < 8) {
            out += "\"\\/\n\r\t\b\f"[k];
        } else {
            throw Error(quote(text.substr(i - 1, 2)) + " is no escape; write a backslash as \\\\");
        }
    }
    throw Error("the closing \" is missing");
}

}  // namespace

std::string_view Words::peek() const {
    return {rest_.begin(), std::find_if(rest_.begin(), rest_.end(), ends_word)};
}

void Words::skip(std::size_t count) {
    rest_.remove_prefix(count);
    skip_separators();
    if (expects_colour_) {
        expect_colour(keywords_);
    }
}

void Words::skip_separators() {
    while (!rest_.empty() && is_separator(rest_.front())) {
        rest_.remove_prefix(1);
    }
}

std::string_view Words::take() {
    const std::string_view word = peek();
    skip(word.size());
    return word;
}

bool Words::take(std::string_view keyword) {
    const std::string_view word = peek();
    if (word != keyword && (word.size() != keyword.size() || lowercase(word) != keyword)) {
        return false;
    }
    skip(word.size());
    return true;
}

std::optional<std::string_view> Words::take_hash_word() {
    if (rest_.size() < 2 || rest_[0] != '#' || ends_word(rest_[1])) {
        return std::nullopt;
    }
    const std::string_view word(rest_.begin(),
                                std::find_if(rest_.begin() + 1, rest_.end(), ends_word));
    expects_colour_ = false;
    skip(word.size());
    return word;
}

std::optional<std::string_view> Words::take_colour(std::span<const std::string_view> keywords) {
    Words ahead(rest_);
    const std::optional<std::string_view> word = ahead.take_hash_word();
    if (!word || word->find_first_not_of("0123456789abcdefABCDEF", 1) != std::string_view::npos) {
        return std::nullopt;
    }
    const std::string next = lowercase(ahead.peek());
    const bool is_before_prose = !next.empty() && next.front() >= 'a' && next.front() <= 'z' &&
                                 !ahead.at_setting() &&
                                 std::ranges::find(keywords, next) == keywords.end();
    const std::size_t digits = word->size() - 1;
    // A word like #ff0000 never starts a comment. It counts as a colour even with a digit too few
    // or too many, so that the mistake is reported.
    const bool is_code = digits >= 5 && word->find_first_of("0123456789") != std::string_view::npos;
    if (!is_code && (is_before_prose || (digits != 3 && digits != 6))) {
        return std::nullopt;
    }
    rest_ = ahead.rest_;
    return word;
}

void Words::expect_colour(std::span<const std::string_view> keywords) {
    keywords_ = keywords;
    colour_ = take_colour(keywords);
    expects_colour_ = !colour_;
}

bool Words::take_finite_number(double& value) {
    const char* const end = rest_.data() + rest_.size();
    double number = 0;
    const auto [stop, fault] = fast_float::from_chars(rest_.data(), end, number);
    if (fault != std::errc() || (stop != end && !ends_word(*stop)) || !std::isfinite(number)) {
        return false;
    }
    value = number;
    skip(static_cast<std::size_t>(stop - rest_.data()));
    return true;
}

std::string Words::take_text() {
    if (!rest_.starts_with('"')) {
        return std::string(take());
    }
    std::string text;
    skip(unquote(rest_, text));
    return text;
}

bool Words::at_setting() const {
    return peek().find('=') != std::string_view::npos;
}

std::string Words::take_setting() {
    if (!at_setting()) {
        return std::string(take());
    }
    std::string setting(rest_.substr(0, rest_.find('=') + 1));
    rest_.remove_prefix(setting.size());
    if (rest_.starts_with('"')) {
        skip(unquote(rest_, setting));
        return setting;
    }
    std::string_view value = rest_.substr(0, rest_.find_first_of(" \t"));
    while (value.ends_with(',')) {
        value.remove_suffix(1);
    }
    skip(value.size());
    return setting.append(value);
}

}  // namespace plotd::text
