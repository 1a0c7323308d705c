#include "plotd/protocol/base/strings.hpp"

#include <fmt/format.h>
#include <utf8.h>

#include <algorithm>

#include "plotd/protocol/base/error.hpp"

namespace plotd {
namespace {

// C0 and C1 controls and DEL, which terminals act on.
bool is_control(std::string_view character) {
    const auto last = static_cast<unsigned char>(character.back());
    if (character.size() == 1) {
        return last < 0x20 || last == 0x7f;
    }
    return character.front() == '\xc2' && last < 0xa0;
}

// Calls `visit(character, is_valid)`; a stray byte is a character of its own.
template <class Visit>
void for_each_character(std::string_view text, Visit visit) {
    while (!text.empty()) {
        const std::size_t length = utf8_length(text);
        const std::string_view character = text.substr(0, std::max<std::size_t>(length, 1));
        visit(character, length != 0);
        text.remove_prefix(character.size());
    }
}

}  // namespace

std::string lowercase(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) {
        if (c >= 'A' && c <= 'Z') {
            c = static_cast<char>(c - 'A' + 'a');
        }
    }
    return lower;
}

std::string_view trim(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos) {
        return {};
    }
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

bool remove_suffix(std::string_view& text, std::string_view suffix) {
    if (!text.ends_with(suffix)) {
        return false;
    }
    text.remove_suffix(suffix.size());
    return true;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    while (true) {
        const std::size_t end = text.find(separator);
        parts.push_back(text.substr(0, end));
        if (end == std::string_view::npos) {
            return parts;
        }
        text.remove_prefix(end + 1);
    }
}

std::string hexadecimal(std::string_view bytes) {
    std::string digits;
    for (const char byte : bytes) {
        digits += "0123456789abcdef"[byte >> 4 & 0xf];
        digits += "0123456789abcdef"[byte & 0xf];
    }
    return digits;
}

std::string counted(std::size_t number, std::string_view noun) {
    return fmt::format("{} {}{}", number, noun, number == 1 ? "" : "s");
}

std::size_t utf8_length(std::string_view text) {
    const std::string_view head = text.substr(0, 4);
    const char* end = head.data();
    if (utf8::find_invalid(head.begin(), head.end()) != head.begin()) {
        utf8::unchecked::next(end);
    }
    return static_cast<std::size_t>(end - head.data());
}

char32_t take_character(std::string_view& text) {
    const std::size_t length = utf8_length(text);
    const char32_t character = length == 0 ? static_cast<unsigned char>(text.front())
                                           : utf8::unchecked::peek_next(text.begin());
    text.remove_prefix(std::max<std::size_t>(length, 1));
    return character;
}

std::string utf8_of(char32_t character) {
    std::string text;
    utf8::unchecked::append(character, std::back_inserter(text));
    return text;
}

bool is_utf8(std::string_view text) {
    return utf8::is_valid(text.begin(), text.end());
}

void check_utf8(std::string_view text) {
    if (!is_utf8(text)) {
        throw Error(quote(text) + " is not UTF-8");
    }
}

std::string printable(std::string_view text) {
    std::string out;
    for_each_character(text, [&](std::string_view character, bool is_valid) {
        if (is_valid && !is_control(character)) {
            out += character;
            return;
        }
        for (const char byte : character) {
            out += fmt::format("\\x{:02x}", static_cast<unsigned char>(byte));
        }
    });
    return out;
}

std::string quoted_value(std::string_view text) {
    std::string out = "\"";
    for_each_character(text, [&](std::string_view character, bool is_valid) {
        if (!is_valid) {
            out += "\\ufffd";
        } else if (is_control(character)) {
            out += fmt::format("\\u{:04x}", static_cast<unsigned char>(character.back()));
        } else if (character == "\"" || character == "\\") {
            out.append("\\").append(character);
        } else {
            out += character;
        }
    });
    return out + '"';
}

}  // namespace plotd
