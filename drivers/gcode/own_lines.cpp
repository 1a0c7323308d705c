#include "plotd/drivers/gcode/own_lines.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd::gcode {
namespace {

// In lower case and without blanks, as a firmware reads it.
std::string normalised(std::string_view line) {
    std::string text = lowercase(line);
    std::erase(text, ' ');
    return text;
}

// The codes in one canonical spelling, since a firmware takes G028, G+28 and G28.0 for G28.
std::vector<std::string> codes_of(std::vector<std::string> commands, char letter) {
    for (std::string& line : commands) {
        std::erase(line, '+');
    }
    std::vector<std::string> codes = words_of(commands, letter);
    for (std::string& code : codes) {
        while (code.find('.') != code.npos && (code.ends_with('0') || code.ends_with('.'))) {
            code.pop_back();
        }
    }
    return codes;
}

// Follows the moves in an owner's lines, and rewrites them for a firmware that counts from
// elsewhere.
class OwnMoves {
public:
    explicit OwnMoves(const OwnFrame& frame) : frame_(frame) {
        if (frame.carriage) {
            at_ = {frame.carriage->x, frame.carriage->y};
        }
    }

    std::string placed(const std::string& line) {
        std::string text = normalised(line);
        if (!read_modes(line)) {
            return line;
        }
        const bool moves_x = move_axis(text, 0);
        const bool moves_y = move_axis(text, 1);
        const PagePoint middle = frame_.bed.centre();
        if ((moves_x || moves_y) && !frame_.bed.grown(0.02).contains(PagePoint{
                                        at_[0].value_or(middle.x), at_[1].value_or(middle.y)})) {
            throw Error(fmt::format(
                "your own line {} would leave the bed, which is X{} to {} and Y{} to {}",
                quote(line), decimal(frame_.bed.left), decimal(frame_.bed.right),
                decimal(frame_.bed.top), decimal(frame_.bed.bottom)));
        }
        return (moves_x || moves_y) && !is_relative_ && frame_.corner != AxisPoint{} ? spaced(text)
                                                                                     : line;
    }

private:
    // False if the line's X and Y are no place on the bed, as in M203 and G53.
    bool read_modes(const std::string& line) {
        constexpr auto motions = std::to_array<std::string_view>({"", "1", "2", "3"});
        constexpr auto modes = std::to_array<std::string_view>(
            {"17", "18", "19", "20", "21", "40", "49", "61", "80", "90", "91", "91.1", "94"});
        // Grbl lets a move share its line with M3 to M9.
        if (lowercase(line).starts_with('m') && codes_of({line}, 'm').front().size() != 1) {
            return false;
        }
        const std::vector<std::string> codes = codes_of({line}, 'g');
        bool has_motion = false;
        bool has_only_modes = true;
        for (const std::string& code : codes) {
            is_relative_ = code == "91" || (is_relative_ && code != "90");
            unit_ = code == "20" ? 25.4 : (code == "21" ? 1 : unit_);
            has_motion = has_motion || std::ranges::count(motions, code) != 0;
            has_only_modes = has_only_modes && std::ranges::count(modes, code) != 0;
        }
        if (std::ranges::count(codes, "53") != 0) {
            at_ = {};
            return false;
        }
        return has_motion || has_only_modes;
    }

    // False if the line does not name this axis.
    bool move_axis(std::string& text, std::size_t axis) {
        const std::size_t letter = text.find("xy"[axis]);
        if (letter == text.npos) {
            return false;
        }
        const std::size_t size =
            std::min(text.find_first_not_of("+-.0123456789", letter + 1), text.size()) - letter - 1;
        const double mm = parse_number(text.substr(letter + 1, size)) * unit_;
        std::optional<double>& at = at_.at(axis);
        at = is_relative_ ? (at ? std::optional(*at + mm) : std::nullopt) : mm;
        const double corner = axis == 0 ? frame_.corner.x : frame_.corner.y;
        text.replace(letter + 1, size, decimal((mm + corner) / unit_));
        return true;
    }

    static std::string spaced(std::string_view text) {
        std::string line;
        for (const char c : text) {
            const bool is_letter = c >= 'a' && c <= 'z';
            line += is_letter && !line.empty() ? " " : "";
            line += is_letter ? static_cast<char>(c - 'a' + 'A') : c;
        }
        return line;
    }

    OwnFrame frame_;
    std::array<std::optional<double>, 2> at_;
    bool is_relative_ = false;
    double unit_ = 1;
};

}  // namespace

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
    const std::string text = normalised(join(commands, "|"));
    std::vector<std::string> numbers;
    for (std::size_t at = text.find(letter); at != text.npos; at = text.find(letter, at + 1)) {
        const std::size_t first = std::min(text.find_first_not_of("0.", at + 1), text.size());
        numbers.push_back(text.substr(first, text.find_first_not_of("0123456789.", first) - first));
    }
    return numbers;
}

double dwell_of(const std::string& line, bool is_marlin) {
    if (std::ranges::count(codes_of({line}, 'g'), "4") == 0) {
        return 0;
    }
    const std::string text = normalised(line);
    const bool has_seconds = is_marlin && text.find('s') != text.npos;
    const std::size_t letter = text.find(has_seconds ? 's' : 'p');
    double number = 0;
    if (letter != text.npos) {
        std::from_chars(text.data() + letter + 1, text.data() + text.size(), number,
                        std::chars_format::fixed);
    }
    constexpr double day = 86'400;
    return number > 0 ? std::min(is_marlin && !has_seconds ? number / 1000 : number, day) : 0;
}

void check_for_machine(std::vector<std::string> commands) {
    // The rest of these lines is a message, whose letters are no codes.
    std::erase_if(commands, [](const std::string& line) {
        return lowercase(line).starts_with("m117 ") || lowercase(line).starts_with("m118 ");
    });
    // A number stands for its variants too, as 92 does for G92.2.
    const auto has_any = [&](char letter, std::initializer_list<std::string_view> numbers) {
        return std::ranges::any_of(codes_of(commands, letter), [&](std::string_view code) {
            return std::ranges::count(numbers, code.substr(0, code.find('.'))) != 0;
        });
    };
    if (has_any('g', {"10", "28", "43", "51", "52", "54", "55", "56", "57", "58", "59", "68", "92",
                      "93"}) ||
        has_any('m', {"206", "428"})) {
        throw Error("may not move the machine's zero or home it; use `plotctl home`");
    }
    // Splines, stored places, probing and levelling; then drilling cycles.
    if (has_any('g', {"5", "12", "26", "27", "29", "30", "33", "34", "35", "38", "42", "425"}) ||
        has_any('g', {"73", "76", "81", "82", "83", "84", "85", "86", "87", "88", "89"})) {
        throw Error("may not move the machine to a place that plotd cannot check; use G0 or G1");
    }
    if (has_any('m', {"", "1", "2", "30", "18", "84"})) {
        throw Error(
            "may not stop the machine or release its motors; plotd itself pauses for each pen");
    }
}

std::vector<std::string> placed_on_bed(const std::vector<std::string>& commands,
                                       const OwnFrame& frame) {
    OwnMoves moves(frame);
    std::vector<std::string> placed;
    std::ranges::transform(commands, std::back_inserter(placed),
                           [&](const std::string& line) { return moves.placed(line); });
    return placed;
}

}  // namespace plotd::gcode
