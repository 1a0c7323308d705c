#include "plotd/clients/readers/gcode/program.hpp"

#include <array>
#include <charconv>
#include <numbers>
#include <utility>

#include "plotd/clients/readers/kit/lines.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::gcode_reader {
namespace {

// One line's words.
struct Block {
    std::vector<double> g_codes;
    std::vector<double> m_codes;
    std::array<std::optional<double>, 26> values;
    std::string_view comment;

    const std::optional<double>& operator[](char letter) const { return values.at(letter - 'a'); }
};

// These take text of any kind, such as a message for the display.
bool takes_text(double m_code) {
    return m_code == 117 || m_code == 118 || m_code == 23 || m_code == 28 || m_code == 862.3;
}

Block parse_block(std::string_view line) {
    Block block;
    std::string number;
    while (!(line = trim(line)).empty() && line.front() != '*') {
        const char first = line.front();
        if (first == ';' || first == '$' || first == '%') {
            block.comment = line.substr(1);
            break;
        }
        if (first == '(') {
            const std::size_t end = line.find(')');
            if (end == std::string_view::npos) {
                throw Error("a comment is not closed");
            }
            block.comment = line.substr(1, end - 1);
            line.remove_prefix(end + 1);
            continue;
        }
        const auto letter = static_cast<char>(first | 0x20);
        if (letter < 'a' || letter > 'z') {
            throw Error(fmt::format(
                "{} is no word of G-code{}", quote(line),
                first == '#' || first == '[' ? "; parameters and expressions are not read" : ""));
        }
        const std::string_view digits =
            line.substr(1, line.find_first_not_of("0123456789+-. \t", 1) - 1);
        number.clear();
        std::ranges::copy_if(digits, std::back_inserter(number),
                             [](char c) { return c != ' ' && c != '\t'; });
        const bool names_axis =
            number.empty() && std::ranges::find(block.g_codes, 28) != block.g_codes.end();
        if (number.empty() && !names_axis) {
            throw Error(fmt::format("{} has no number", quote(line)));
        }
        const double value = names_axis ? 0 : parse_number(number);
        if (std::abs(value) > 1e12) {
            throw Error(quote(number) + " is too large");
        }
        line.remove_prefix(1 + digits.size());
        if (letter == 'g' || letter == 'm') {
            (letter == 'g' ? block.g_codes : block.m_codes).push_back(value);
        } else {
            block.values.at(letter - 'a') = value;
        }
        line = letter == 'm' && takes_text(value) ? "" : line;
    }
    return block;
}

class ToolState {
public:
    explicit ToolState(Omissions& omissions) : omissions_(omissions) {}

    void run(const Block& block, std::size_t line) {
        if (has_ended_) {
            if (block['x'] || block['y']) {
                omissions_.add("moves after the end of the program are left out", line);
            }
            return;
        }
        const ToolMove before = now_;
        set_tool(block);
        bool takes_axes = false;
        for (const double code : block.g_codes) {
            takes_axes |= set_mode(code, block, line);
        }
        if (!takes_axes) {
            move(block);
        }
        if (now_.to != before.to || now_.sweep != 0 || now_.z != before.z ||
            now_.power != before.power) {
            moves.push_back(now_);
        }
        now_.sweep = 0;
    }

    std::vector<ToolMove> moves;

private:
    void set_tool(const Block& block) {
        const auto has = [&](double code) {
            return std::ranges::find(block.m_codes, code) != block.m_codes.end();
        };
        const bool is_dwell = std::ranges::find(block.g_codes, 4) != block.g_codes.end();
        const bool starts = has(3) || has(4) || has(280) || has(300) || has(106);
        if (block['s'] && !is_dwell && (starts || block.m_codes.empty())) {
            speed_ = *block['s'];
        }
        is_running_ = starts || (is_running_ && !has(5) && !has(107));
        if (is_running_ || has(5) || has(107)) {
            now_.power = is_running_ ? speed_ : 0;
        }
        has_ended_ = has(2) || has(30);

        std::uint32_t pen = block['t'] && *block['t'] >= 1 && *block['t'] <= max_pen_number
                                ? static_cast<std::uint32_t>(*block['t'])
                                : 0;
        if (const std::string comment = lowercase(trim(block.comment));
            comment.starts_with("pen ")) {
            std::from_chars(comment.data() + 4, comment.data() + comment.size(), pen);
        }
        now_.pen = pen >= 1 && pen <= max_pen_number ? pen : now_.pen;
    }

    // True if the code has used up the line's axis words.
    bool set_mode(double code, const Block& block, std::size_t line) {
        constexpr std::array harmless{4.0,  40.0, 43.0, 49.0, 53.0, 54.0,
                                      61.0, 64.0, 80.0, 93.0, 94.0};
        if (code == 0 || code == 1 || code == 2 || code == 3) {
            motion_ = static_cast<int>(code);
        } else if (code == 20 || code == 21 || code == 70 || code == 71) {
            unit_ = code == 20 || code == 70 ? 25.4 : 1;
        } else if (code == 90 || code == 91) {
            is_relative_ = code == 91;
        } else if (code == 90.1 || code == 91.1) {
            has_absolute_centres_ = code == 90.1;
        } else if (code == 17 || code == 18 || code == 19) {
            is_in_xy_plane_ = code == 17;
        } else if (code == 92) {
            const std::array at{now_.to.x, now_.to.y, now_.z.value_or(0)};
            for (std::size_t axis = 0; axis < 3; ++axis) {
                origin_[axis] =
                    block["xyz"[axis]] ? at[axis] - *block["xyz"[axis]] * unit_ : origin_[axis];
            }
        } else if (code == 92.1) {
            origin_ = {};
        } else if (code == 28) {
            const bool homes_all = !block['x'] && !block['y'] && !block['z'];
            now_.to = {homes_all || block['x'] ? 0 : now_.to.x,
                       homes_all || block['y'] ? 0 : now_.to.y};
            now_.is_rapid = true;
        } else if (std::ranges::find(harmless, code) == harmless.end()) {
            omissions_.add(fmt::format("G{} is left out", code), line);
            return code < 54 || code > 59;
        }
        return code == 92 || code == 28 || code == 4;
    }

    void move(const Block& block) {
        const auto target = [&](std::size_t axis, double present) {
            const std::optional<double>& word = block["xyz"[axis]];
            return word ? *word * unit_ + (is_relative_ ? present : origin_[axis]) : present;
        };
        const PagePoint from = std::exchange(now_.to, {target(0, now_.to.x), target(1, now_.to.y)});
        now_.z = block['z'] ? target(2, now_.z.value_or(0)) : now_.z;
        now_.is_rapid = motion_ == 0;
        if (motion_ >= 2 && (from != now_.to || block['i'] || block['j'])) {
            bend(from, block);
        }
    }

    void bend(PagePoint from, const Block& block) {
        const PagePoint to = now_.to;
        const double sense = motion_ == 3 ? 1 : -1;
        if (!is_in_xy_plane_) {
            throw Error("only arcs in the XY plane, G17, can be drawn");
        }
        if (block['i'] || block['j']) {
            const PagePoint base = has_absolute_centres_ ? PagePoint{origin_[0], origin_[1]} : from;
            now_.centre = {base.x + block['i'].value_or(0) * unit_,
                           base.y + block['j'].value_or(0) * unit_};
        } else if (block['r']) {
            // A negative radius asks for the longer way round.
            const double radius = *block['r'] * unit_;
            const double half = distance(from, to) / 2;
            const double rise =
                std::copysign(std::sqrt(std::max(0.0, radius * radius - half * half)),
                              radius * sense) /
                (2 * half);
            now_.centre = {(from.x + to.x) / 2 - rise * (to.y - from.y),
                           (from.y + to.y) / 2 + rise * (to.x - from.x)};
            if (!(half > 1e-9) || half - std::abs(radius) > 0.05 + 0.01 * half) {
                throw Error("the arc's radius does not fit its ends");
            }
        } else {
            throw Error("an arc needs I and J, or R");
        }
        const PagePoint centre = now_.centre;
        if (std::abs(distance(centre, from) - distance(centre, to)) >
            0.5 + 0.001 * distance(centre, from)) {
            throw Error("the arc's ends are not equally far from its centre");
        }
        const double turn = (std::atan2(to.y - centre.y, to.x - centre.x) -
                             std::atan2(from.y - centre.y, from.x - centre.x)) *
                            180 / std::numbers::pi;
        const double onwards = std::fmod(sense * turn + 720, 360);
        now_.sweep = sense * (distance(from, to) < 1e-9 ? 360 : onwards);
    }

    Omissions& omissions_;
    ToolMove now_;
    int motion_ = 0;
    double unit_ = 1;
    std::array<double, 3> origin_{};
    bool is_relative_ = false;
    bool has_absolute_centres_ = false;
    bool is_in_xy_plane_ = true;
    bool is_running_ = false;
    double speed_ = 1000;
    bool has_ended_ = false;
};

}  // namespace

std::vector<ToolMove> read_program(std::string_view text, const std::string& name,
                                   Omissions& omissions) {
    ToolState state(omissions);
    for_each_line(text, name, [&](std::string_view line, std::size_t number) {
        const std::size_t moves = state.moves.size();
        state.run(parse_block(line.substr(line.starts_with('/') ? 1 : 0)), number);
        if (line.end() == text.end() && state.moves.size() != moves &&
            state.moves.back().to != (moves == 0 ? PagePoint{} : state.moves[moves - 1].to)) {
            omissions.add("the last move has no line end, so the file may be cut short", number);
        }
    });
    return std::move(state.moves);
}

}  // namespace plotd::gcode_reader
