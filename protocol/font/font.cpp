#include "plotd/protocol/font/font.hpp"

#include <array>
#include <mutex>
#include <span>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/font/compose.hpp"

namespace plotd {
namespace {

using NamedText = std::pair<std::string_view, std::string_view>;

// The last is the Greek alphabet, which every font shares.
constexpr auto hershey_texts = std::to_array<NamedText>({
#include "hershey_fonts.inc"
});

// A line for each character from the space on. After eight columns come pairs of letters that count
// from 'R': the glyph's sides, and then its points, with y down and " R" for a lift of the pen.
std::vector<Glyph> parse_hershey(std::string_view text) {
    constexpr int baseline = 9;
    std::vector<Glyph> glyphs;
    for (const std::string_view line : split(trim(text), '\n')) {
        const std::string_view pairs = line.substr(glyphs.empty() ? line.size() - 2 : 8);
        const auto number = [&](std::size_t i) { return static_cast<double>(pairs[i] - 'R'); };
        Glyph& glyph = glyphs.emplace_back(Glyph{number(0), number(1)});
        for (std::size_t i = 2; i + 1 < pairs.size(); i += 2) {
            if (i == 2 || pairs[i] == ' ') {
                glyph.strokes.emplace_back();
            }
            if (pairs[i] != ' ') {
                glyph.strokes.back().push_back({number(i), baseline - number(i + 1)});
            }
        }
        std::erase_if(glyph.strokes, [](const auto& stroke) { return stroke.size() < 2; });
    }
    return glyphs;
}

bool has_no_shape(char32_t c) {
    return c == 0xad || (c >= 0x200b && c <= 0x200f) || (c >= 0xfe00 && c <= 0xfe0f) || c == 0xfeff;
}

}  // namespace

Font::Font(std::string_view hershey_text) {
    const std::vector<Glyph> ascii = parse_hershey(hershey_text);
    for (char32_t c = ' '; c <= '~'; ++c) {
        glyphs_[c] = ascii.at(c - ' ');
    }
    const std::vector<Glyph> greek = parse_hershey(hershey_texts.back().second);
    for (char32_t i = 0; i < 24; ++i) {
        const char32_t place = i < 17 ? i : i + 1;  // Unicode has the final sigma there
        glyphs_[U'Α' + place] = greek.at('A' - ' ' + i);
        glyphs_[U'α' + place] = greek.at('a' - ' ' + i);
    }
    add_composed_glyphs(glyphs_);
}

std::vector<std::string_view> Font::names() {
    std::vector<std::string_view> names(hershey_texts.size() - 1);
    std::transform(hershey_texts.begin(), hershey_texts.end() - 1, names.begin(),
                   [](const auto& font) { return font.first; });
    return names;
}

const Font& Font::named(std::string_view name) {
    static std::mutex mutex;
    static std::map<std::string_view, Font> loaded;
    for (const auto& [known, text] : std::span(hershey_texts).first(hershey_texts.size() - 1)) {
        if (name.empty() || known == lowercase(name)) {
            const std::lock_guard lock(mutex);
            return loaded.try_emplace(known, text).first->second;
        }
    }
    throw Error("unknown font " + quote(name) + "; the fonts are " + join(names()));
}

std::vector<Glyph> Font::glyphs_of(std::string_view text, std::u32string& missing) const {
    constexpr std::size_t most_strokes = 40;  // however many accents are heaped on a letter
    std::vector<Glyph> glyphs;
    while (!text.empty()) {
        const char32_t character = take_character(text);
        if (const auto found = glyphs_.find(character); found != glyphs_.end()) {
            glyphs.push_back(found->second);
        } else if (!has_no_shape(character) &&
                   (glyphs.empty() || glyphs.back().strokes.size() > most_strokes ||
                    !add_accent(glyphs.back(), character))) {
            glyphs.push_back({-9, 9, {{{-6, 0}, {6, 0}, {6, 19}, {-6, 19}, {-6, 0}}}});
            missing += character;
        }
    }
    return glyphs;
}

}  // namespace plotd
