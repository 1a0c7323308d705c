// Text handling that does not depend on the locale.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace plotd {

// Changes ASCII letters only.
std::string lowercase(std::string_view text);

std::string_view trim(std::string_view text);

// All of `text` if it does not start with `prefix`.
inline std::string_view without_prefix(std::string_view text, std::string_view prefix) {
    return text.starts_with(prefix) ? text.substr(prefix.size()) : text;
}

// False, leaving `text` as it is, if it does not end in `suffix`.
bool remove_suffix(std::string_view& text, std::string_view suffix);

// Keeps empty parts, so the result always has at least one part.
std::vector<std::string_view> split(std::string_view text, char separator);

template <class Strings>
std::string join(const Strings& parts, std::string_view separator = ", ") {
    std::string text;
    std::string_view before;
    for (const auto& part : parts) {
        text.append(before).append(part);
        before = separator;
    }
    return text;
}

// Two digits for each byte.
std::string hexadecimal(std::string_view bytes);

// "1 stroke", "2 strokes"
std::string counted(std::size_t number, std::string_view noun);

// The length of the well-formed UTF-8 character that `text` starts with, or 0.
std::size_t utf8_length(std::string_view text);

// Removes the first character of `text`, which must not be empty. A stray byte counts as Latin-1.
char32_t take_character(std::string_view& text);

std::string utf8_of(char32_t character);

bool is_utf8(std::string_view text);

// Throws Error if it is not.
void check_utf8(std::string_view text);

// Valid UTF-8 on one line: control characters and stray bytes are written as \xNN.
std::string printable(std::string_view text);

// A value as the text protocol quotes it, with \u escapes for control characters. Stray bytes
// become U+FFFD. A JSON library would write \n and leave C1 controls, which changes what clients
// get.
std::string quoted_value(std::string_view text);

}  // namespace plotd
