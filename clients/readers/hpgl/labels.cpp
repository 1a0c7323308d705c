#include "plotd/clients/readers/hpgl/labels.hpp"

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/font/font.hpp"

namespace plotd::hpgl_reader {
namespace {

constexpr double units_a_cm = 10 * units_a_mm;
constexpr double usual_glyph_width = 14;

std::size_t character_length(std::string_view text) {
    return std::max<std::size_t>(utf8_length(text), 1);
}

// Of the line that `text` starts with.
double characters_in_line(std::string_view text) {
    double count = 0;
    for (; !text.empty() && text.front() != '\r' && text.front() != '\n';
         text.remove_prefix(character_length(text))) {
        count +=
            static_cast<unsigned char>(text.front()) >= ' ' ? 1 : (text.front() == '\b' ? -1 : 0);
    }
    return count;
}

}  // namespace

bool Lettering::set(const Instruction& instruction) {
    const std::string& name = instruction.name;
    const Place pair{instruction.number(0), instruction.number(1)};
    const bool has_pair = instruction.numbers.size() >= 2;
    if (name == "SI" || name == "SR") {
        is_size_relative_ = name == "SR";
        size_ = has_pair ? pair : (is_size_relative_ ? Lettering().size_ : Place{0.187, 0.269});
    } else if (name == "DI" || name == "DR") {
        is_direction_relative_ = name == "DR";
        direction_ = has_pair && pair != Place{} ? pair : Place{1, 0};
    } else if (name == "SD") {
        for (std::size_t i = 0; i + 1 < instruction.numbers.size(); i += 2) {
            if (instruction.number(i) == 4) {  // the height of the font, in points
                size_ = Place{0.36, 0.67} * (instruction.number(i + 1) * 2.54 / 72);
                is_size_relative_ = false;
            }
        }
    } else if (name == "SL") {
        slant_ = pair.x;
    } else if (name == "ES") {
        extra_ = pair;
    } else if (name == "LO") {
        origin_ = static_cast<int>(std::max(1.0, pair.x));
    } else if (name == "DV") {
        path_ = static_cast<int>(pair.x) & 3;
        reverses_line_feed_ = pair.y == 1;
    } else if (name == "CS" || name == "CA") {
        sets_.at(name == "CA" ? 1 : 0) = static_cast<int>(std::clamp(pair.x, -1.0, 999.0));
    } else if (name == "SS" || name == "SA") {
        is_alternate_ = name == "SA";
    } else {
        return false;
    }
    return true;
}

// Sets 0, 10, 20 and 40 are ASCII, and those that end in 5, 7 or 8 are symbols, accents and
// katakana. The rest, like all from 30 to 39, are national: they differ only in a few marks.
bool Lettering::is_ascii(std::string_view text) {
    bool is_plain = true;
    for (const char c : text) {
        is_alternate_ = c == '\x0e' || (is_alternate_ && c != '\x0f');
        const int set = sets_.at(is_alternate_ ? 1 : 0);
        const bool is_national = set / 10 == 3 || (set % 10 != 5 && set % 10 != 7 && set % 10 != 8);
        const bool differs =
            is_national ? std::string_view("#@[\\]^`{|}~").find(c) != text.npos : c > ' ';
        is_plain &= !differs || (set % 10 == 0 && set != 30);
    }
    return is_plain;
}

Lettering::Cell Lettering::cell(const Scaling& scaling) const {
    const Place span = scaling.p2() - scaling.p1();
    const Place size =
        is_size_relative_ ? Place{size_.x * span.x, size_.y * span.y} * 0.01 : size_ * units_a_cm;
    Place ahead =
        is_direction_relative_ ? Place{direction_.x * span.x, direction_.y * span.y} : direction_;
    ahead = ahead * (1 / std::max(std::hypot(ahead.x, ahead.y), 1e-100));
    const Place across = ahead * size.x;
    const Place up = Place{-ahead.y, ahead.x} * size.y;

    // Right, down, left and up.
    const std::array steps{across * 1.5, up * -2, across * -1.5, up * 2};
    return {across, up, steps.at(path_) * (1 + extra_.x),
            steps.at((path_ + (reverses_line_feed_ ? 3 : 1)) % 4) * (1 + extra_.y)};
}

Place Lettering::write(std::string_view text, Place at, Place& margin, const Scaling& scaling,
                       Ink& ink) {
    const Cell size = cell(scaling);
    const int column = (origin_ + 9) % 10 / 3 % 3;
    const int row = (origin_ + 9) % 10 % 3;
    const Place stand_off = origin_ / 10 == 1
                                ? size.across * (0.5 - column / 2.0) + size.up * (0.5 - row / 2.0)
                                : Place{};
    const auto shift_of = [&](std::string_view line) {
        return stand_off -
               (size.advance * (characters_in_line(line) - 1) + size.across) * (column / 2.0) -
               size.up * (row / 2.0);
    };
    Place shift = shift_of(text);
    while (!text.empty()) {
        const std::string_view character = text.substr(0, character_length(text));
        text.remove_prefix(character.size());
        if (character == "\n" || character == "\v") {
            const Place feed = size.line_feed * (character == "\n" ? 1 : -1);
            at = at + feed;
            margin = margin + feed;
        } else if (character == "\r" || character == "\b") {
            at = character == "\r" ? margin : at - size.advance;
        } else if (static_cast<unsigned char>(character.front()) >= ' ' && character != "\x7f") {
            draw(character, at + shift, size, ink);
            at = at + size.advance;
        }
        shift = character == "\n" || character == "\r" ? shift_of(text) : shift;
    }
    return at + shift - stand_off + size.up * (row / 2.0);
}

Place Lettering::step(const Instruction& cp, Place at, Place& margin,
                      const Scaling& scaling) const {
    const Cell size = cell(scaling);
    const Place feed = size.line_feed * -cp.number(1, -1);
    margin = margin + feed;
    return cp.numbers.empty() ? margin : at + size.advance * cp.number(0) + feed;
}

void Lettering::mark(char symbol, Place at, const Scaling& scaling, Ink& ink) {
    const Cell size = cell(scaling);
    draw({&symbol, 1}, at - (size.across + size.up) * 0.5, size, ink);
}

void Lettering::draw(std::string_view character, Place corner, const Cell& cell, Ink& ink) {
    for (const Glyph& glyph : Font::named("").glyphs_of(character, missing_)) {
        const double width = std::max(usual_glyph_width, glyph.advance() - 8);
        const auto place = [&](FontPoint p) {
            const Place rise = cell.up * (p.y / capital_height);
            return corner + cell.across * (0.5 + p.x / width) + rise +
                   Place{rise.y, -rise.x} * slant_;
        };
        for (const std::vector<FontPoint>& stroke : glyph.strokes) {
            for (std::size_t i = 1; i < stroke.size(); ++i) {
                ink.solid_line(place(stroke[i - 1]), place(stroke[i]), true);
            }
        }
    }
}

}  // namespace plotd::hpgl_reader
