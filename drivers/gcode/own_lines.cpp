#include "plotd/drivers/gcode/own_lines.hpp"

#include <algorithm>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::gcode {

// Grbl acts on ? ! ~ and on bytes above 127 wherever they stand, $ can write its EEPROM, and * is
// Marlin's checksum.
std::vector<std::string> parse_commands(std::string_view text) {
    constexpr std::size_t longest_line = 70;
    std::string lines(text);
    std::ranges::replace(lines, '\n', '|');
    std::vector<std::string> commands;
    for (const std::string_view part : split(lines, '|')) {
        const std::string_view line = trim(part);
        const bool is_plain = std::ranges::all_of(line, [](char c) {
            return c >= ' ' && c < '~' && std::string_view("?!$*%;(").find(c) == std::string::npos;
        });
        if (!is_plain || line.size() > longest_line) {
            throw Error(quote(line) + " is not a line of plain G-code of at most 70 characters");
        }
        if (!line.empty()) {
            commands.emplace_back(line);
        }
    }
    return commands;
}

std::vector<std::string> words_of(const std::vector<std::string>& commands, char letter) {
    std::string text = lowercase(join(commands, "|"));
    std::erase(text, ' ');
    std::vector<std::string> numbers;
    for (std::size_t at = text.find(letter); at != text.npos; at = text.find(letter, at + 1)) {
        const std::size_t first = std::min(text.find_first_not_of("0.", at + 1), text.size());
        numbers.push_back(text.substr(first, text.find_first_not_of("0123456789.", first) - first));
    }
    return numbers;
}

void check_for_machine(const std::vector<std::string>& commands) {
    const auto has_any = [&](char letter, std::initializer_list<std::string_view> numbers) {
        const std::vector<std::string> words = words_of(commands, letter);
        return std::ranges::find_first_of(words, numbers) != words.end();
    };
    if (has_any('g', {"10", "28", "54", "55", "56", "57", "58", "59", "92", "92.1", "93"})) {
        throw Error("may not move the machine's zero or home it; use `plotctl home`");
    }
    if (has_any('m', {"", "1", "2", "30", "18", "84"})) {
        throw Error(
            "may not stop the machine or release its motors; plotd itself pauses for each pen");
    }
}

}  // namespace plotd::gcode
