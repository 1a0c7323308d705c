#include "plotd/clients/readers/gcode/block.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd::gcode_reader {
namespace {

constexpr std::string_view blanks_and_status = " \t?!~\x18\x1a";

// These take text of any kind, such as a message for the display.
bool takes_text(double m_code) {
    constexpr std::array codes{0.0, 1.0, 23.0, 28.0, 117.0, 118.0, 862.3};
    return std::ranges::count(codes, m_code) != 0;
}

// The length of the comment that `line` starts with, up to its closing bracket. If the brackets do
// not pair up, the first `)` closes the comment, as in Grbl.
std::size_t comment_length(std::string_view line) {
    int depth = 0;
    for (std::size_t i = 0; i < line.size(); ++i) {
        depth += line[i] == '(' ? 1 : (line[i] == ')' ? -1 : 0);
        if (depth == 0) {
            return i;
        }
    }
    return std::min(line.find(')'), line.size());
}

// Scripts print tiny numbers as 6.1e-15. That is no E word if the line otherwise parts its words
// with spaces, or writes them in the other case.
std::size_t exponent_length(std::string_view word, std::size_t digits_end, bool has_spaces) {
    const std::string_view rest = word.substr(digits_end);
    const char last = word[digits_end - 1];
    if (rest.size() < 3 || (rest[0] | 0x20) != 'e' || (rest[1] != '-' && rest[1] != '+') ||
        last < '0' || last > '9') {
        return 0;
    }
    const std::size_t end = std::min(rest.find_first_not_of("0123456789", 2), rest.size());
    const bool is_other_case = (rest[0] & 0x20) != (word[0] & 0x20);
    return end > 2 && !rest.substr(end).starts_with('.') && (is_other_case || has_spaces) ? end : 0;
}

// Takes the word that `line` starts with. False, and takes nothing, if it starts with none.
bool take_word(std::string_view& line, bool has_spaces, Block& block) {
    const auto letter = static_cast<char>(line.front() | 0x20);
    if (letter < 'a' || letter > 'z') {
        return false;
    }
    std::size_t end = std::min(line.find_first_not_of("0123456789+-. \t", 1), line.size());
    // Spaces within a number mean nothing, but a number after an M code is its argument.
    if (letter == 'm') {
        end = std::min(end, line.find(' ', line.find_first_not_of(' ', 1)));
    }
    end += exponent_length(line, end, has_spaces);
    std::string number;
    std::ranges::copy_if(line.substr(1, end - 1), std::back_inserter(number),
                         [](char c) { return c != ' ' && c != '\t'; });
    if (number.empty() && std::string_view("xyzew").find(letter) != std::string_view::npos &&
        !block.g_codes.empty() && line.find_first_of("#[") != end) {
        block.names_x |= letter == 'x';
        block.names_y |= letter == 'y';
        block.names_z |= letter == 'z';
        line.remove_prefix(end);
        return true;
    }
    double value = 0;
    try {
        value = parse_number(number);
    } catch (const Error&) {
        return false;
    }
    if (std::abs(value) > 1e12) {
        throw Error(quote(number) + " is too large");
    }
    line.remove_prefix(end);
    if (letter == 'g' || letter == 'm') {
        (letter == 'g' ? block.g_codes : block.m_codes).push_back(value);
    } else {
        block.values.at(letter - 'a') = value;
    }
    if (letter == 'm' && takes_text(value)) {
        block.comment = std::exchange(line, {});
    }
    return true;
}

void check_move(const Block& block) {
    const bool has_place = block['x'] || block['y'];
    if (has_place && (block.names_x || block.names_y) && !block.has_g(28)) {
        throw Error(fmt::format("'{}' has no number", block.names_x ? 'X' : 'Y'));
    }
    if (block.text.empty() || (!block.m_codes.empty() && !block.has_motion_code())) {
        return;
    }
    std::string text = lowercase(block.text);
    std::erase(text, ' ');
    bool hides_place = false;
    for (std::size_t at = text.find_first_of("xyz"); at != text.npos;
         at = text.find_first_of("xyz", at + 1)) {
        hides_place |= text.find_first_of("0123456789+-.#[{", at) == at + 1 &&
                       (at == 0 || !block.g_codes.empty());
    }
    if (has_place || hides_place) {
        const bool is_computed = text.find_first_of("#[") != std::string::npos;
        throw Error(fmt::format("{} is no word of G-code{}", quote(block.text),
                                is_computed ? "; parameters and expressions are not read" : ""));
    }
}

}  // namespace

Block parse_block(std::string_view line) {
    Block block;
    const bool has_spaces = trim(line.substr(0, line.find_first_of(";("))).find(' ') != line.npos;
    line = line.starts_with("//") ? line : without_prefix(line, "/");
    while (true) {
        line.remove_prefix(std::min(line.find_first_not_of(blanks_and_status), line.size()));
        if (line.empty() || line.front() == '*') {
            break;
        }
        if (std::string_view(";$%#/'").find(line.front()) != std::string_view::npos) {
            block.comment = line.substr(1);
            break;
        }
        if (line.front() == '(') {
            const std::size_t end = comment_length(line);
            block.comment = line.substr(1, end - 1);
            line.remove_prefix(std::min(end + 1, line.size()));
        } else if (!take_word(line, has_spaces, block)) {
            block.text = line;
            break;
        }
    }
    check_move(block);
    return block;
}

}  // namespace plotd::gcode_reader
