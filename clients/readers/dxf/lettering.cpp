#include "plotd/clients/readers/dxf/lettering.hpp"

#include <numbers>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/font/font.hpp"

namespace plotd::dxf {
namespace {

// In heights of a capital.
constexpr double usual_line_spacing = 5.0 / 3;
constexpr double descent = 1.0 / 3;

// %%u and %%o switch lines under and over the text, which are not drawn.
std::string with_signs(std::string_view text) {
    constexpr auto signs = std::to_array<std::pair<char, const char*>>(
        {{'c', "Ø"}, {'d', "°"}, {'p', "±"}, {'%', "%"}, {'u', ""}, {'o', ""}});
    std::string plain;
    while (!text.empty()) {
        const auto* const sign = std::ranges::find_if(signs, [&](const auto& each) {
            return text.size() > 2 && text.starts_with("%%") && (text[2] | 0x20) == each.first;
        });
        plain += sign != signs.end() ? std::string_view(sign->second) : text.substr(0, 1);
        text.remove_prefix(sign != signs.end() ? 3 : 1);
    }
    return plain;
}

// A stacked fraction is written on one line.
std::string without_formatting(std::string_view text) {
    std::string plain;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] != '\\' || i + 1 == text.size()) {
            plain += text[i] == '{' || text[i] == '}' ? "" : text.substr(i, 1);
            continue;
        }
        const char code = text[++i];
        if (std::string_view("ACcFfHQSTWp").find(code) != std::string_view::npos) {
            const std::size_t end = std::min(text.find(';', i), text.size());
            std::string stacked(code == 'S' ? text.substr(i + 1, end - i - 1) : "");
            std::ranges::replace_if(
                stacked, [](char c) { return c == '^' || c == '#'; }, '/');
            plain += stacked;
            i = end;
        } else if (std::string_view("PNX").find(code) != std::string_view::npos) {
            plain += '\n';
        } else if (std::string_view("LlOoKk").find(code) == std::string_view::npos) {
            plain += code == '~' ? ' ' : code;
        }
    }
    return plain;
}

// In heights of a capital.
double width_of(std::span<const Glyph> glyphs) {
    double width = 0;
    for (const Glyph& glyph : glyphs) {
        width += glyph.advance() / capital_height;
    }
    return width;
}

void add_glyphs(Path& path, std::span<const Glyph> glyphs, const Affine& place) {
    double start = 0;
    for (const Glyph& glyph : glyphs) {
        for (const std::vector<FontPoint>& stroke : glyph.strokes) {
            for (const FontPoint& p : stroke) {
                const Position at = place * Position{(start + p.x - glyph.left) / capital_height,
                                                     p.y / capital_height};
                &p == stroke.data() ? path.move(at) : path.line(at);
            }
        }
        start += glyph.advance();
    }
}

Affine turned_at(Vector3 at, double degrees) {
    return Affine::rotation(degrees, {at.x, at.y});
}

double degrees_of(Vector3 direction) {
    return std::atan2(direction.y, direction.x) * 180 / std::numbers::pi;
}

// `width` is 0 for no limit.
std::vector<std::vector<Glyph>> wrapped(std::string_view text, double width,
                                        std::u32string& missing) {
    const Font& font = Font::named("");
    const Glyph space = font.glyphs_of(" ", missing).front();
    std::vector<std::vector<Glyph>> lines;
    for (const std::string_view paragraph : split(text, '\n')) {
        lines.emplace_back();
        double used = 0;
        for (const std::string_view word : split(paragraph, ' ')) {
            std::vector<Glyph> glyphs = font.glyphs_of(word, missing);
            if (width > 0 && used > 0 && used + width_of(glyphs) > width) {
                lines.emplace_back();
                used = 0;
            } else if (word.data() != paragraph.data()) {
                glyphs.insert(glyphs.begin(), space);
            }
            used += width_of(glyphs);
            std::ranges::move(glyphs, std::back_inserter(lines.back()));
        }
    }
    return lines;
}

}  // namespace

Path set_line(const Record& text, const Document& document, const Matrix& to_world,
              std::u32string& missing) {
    const std::vector<Glyph> glyphs =
        Font::named("").glyphs_of(with_signs(document.decoded(text.text(1))), missing);
    const double width = width_of(glyphs);
    const int across = text.flags(72);
    const int down = across == 4 ? 2 : text.flags(text.type() == "TEXT" ? 73 : 74);
    const Vector3 first = text.point(10);
    const Vector3 second = text.point(11, first);
    Position size{text.number(40, 1) * text.number(41, 1), text.number(40, 1)};
    Affine place = turned_at(across == 0 && down == 0 ? first : second, text.number(50));
    // 3 and 5 stretch it between the two points, with its height or without.
    if ((across == 3 || across == 5) && first != second && width > 0) {
        const double stretch = std::hypot(second.x - first.x, second.y - first.y) / width;
        size = {stretch, across == 3 ? stretch / text.number(41, 1) : size.y};
        place = turned_at(first, degrees_of(second - first));
    }
    const Position shift{across == 1 || across == 4 ? -width / 2 : (across == 2 ? -width : 0),
                         down == 1 ? descent : (down == 2 ? -0.5 : (down == 3 ? -1 : 0))};
    const int mirrors = text.flags(71);
    const Affine shape =
        Affine::scaling((mirrors & 2) != 0 ? -1 : 1, (mirrors & 4) != 0 ? -1 : 1) *
        Affine{size.x, 0, size.y * std::tan(text.number(51) * std::numbers::pi / 180), size.y};
    Path path;
    add_glyphs(path, glyphs,
               from_above(to_world * plane_of(text.point(210)), first.z) * place * shape *
                   Affine::translation(shift));
    return path;
}

Path set_paragraphs(const Record& text, const Document& document, const Matrix& to_world,
                    std::u32string& missing) {
    std::string whole;
    for (const Tag& tag : text.tags) {
        whole += tag.code == 3 ? tag.text : "";
    }
    whole += text.text(1);
    const double height = text.number(40, 1);
    const auto lines = wrapped(with_signs(without_formatting(document.decoded(whole))),
                               text.number(41) / height, missing);
    const int anchor = std::clamp(text.flags(71), 1, 9) - 1;
    const int row = anchor / 3;
    const double spacing = usual_line_spacing * text.number(44, 1);
    const double depth = 1 + spacing * static_cast<double>(lines.size() - 1);
    const Vector3 at = text.point(10);
    const double degrees = text.find(11) != nullptr ? degrees_of(text.point(11)) : text.number(50);
    const Affine place = from_above(to_world, at.z) * turned_at(at, degrees) *
                         Affine::scaling(height, text.number(230, 1) < 0 ? -height : height);
    Path path;
    double baseline = depth * row / 2 - 1;
    for (const std::vector<Glyph>& line : lines) {
        add_glyphs(path, line,
                   place * Affine::translation({-width_of(line) * (anchor % 3) / 2, baseline}));
        baseline -= spacing;
    }
    return path;
}

}  // namespace plotd::dxf
