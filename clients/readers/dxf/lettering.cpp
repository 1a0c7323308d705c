#include "plotd/clients/readers/dxf/lettering.hpp"

#include <charconv>

#include "plotd/clients/readers/dxf/paragraphs.hpp"
#include "plotd/clients/readers/dxf/signs.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/font/font.hpp"

namespace plotd::dxf {
namespace {

// In heights of a capital.
constexpr double descent = 1.0 / 3;

// These make the stroke font about as wide as Arial, so that lines break where they did.
constexpr double narrowing = 0.85;
constexpr double narrow_space = 0.46;

// Letters that have one look, in heights of a capital.
void append_letters(Word& word, std::string_view text, const TextLook& look,
                    std::u32string& missing) {
    const double start = word.width;
    const auto append_glyphs = [&](std::string_view letters) {
        for (const Glyph& glyph : Font::named("").glyphs_of(letters, missing)) {
            for (const std::vector<FontPoint>& stroke : glyph.strokes) {
                for (const FontPoint& p : stroke) {
                    const Position at{word.width + (p.x - glyph.left) / capital_height,
                                      p.y / capital_height};
                    word.path.go_to(at, &p != stroke.data());
                }
            }
            const bool is_narrow = glyph.strokes.empty() && look.face == TextLook::Face::narrow;
            word.width +=
                (is_narrow ? narrow_space : glyph.advance() / capital_height) * look.tracking;
        }
    };
    for (std::size_t i = 0; look.face == TextLook::Face::tolerance_symbols && i < text.size();) {
        if (const Path symbol = tolerance_symbol(text[i++]); !symbol.empty()) {
            append_glyphs(text.substr(0, i - 1));
            word.path.append(transformed(symbol, Affine::translation({word.width + 0.2, 0})));
            word.width += 1.4;
            text.remove_prefix(std::exchange(i, 0));
        }
    }
    append_glyphs(text);
    for (const auto& [is_on, y] :
         {std::pair{look.is_underlined, -0.2}, std::pair{look.is_overlined, 1.2},
          std::pair{look.is_struck, 0.5}}) {
        if (is_on && word.width > start) {
            word.path.append(through({{start, y}, {word.width, y}}));
        }
    }
}

// Takes a code such as %%d or %%176 off the start of the text, or else the letters up to the next.
std::string take_letters(std::string_view& text) {
    constexpr auto signs = std::to_array<std::pair<char, const char*>>(
        {{'c', "Ø"}, {'d', "°"}, {'p', "±"}, {'%', "%"}});
    const auto take = [&](std::size_t count, std::string character) {
        text.remove_prefix(count);
        return character;
    };
    if (text.size() > 2 && text.starts_with("%%")) {
        for (const auto& [code, sign] : signs) {
            if ((text[2] | 0x20) == code) {
                return take(3, sign);
            }
        }
        unsigned number = 0;
        if (text.size() > 4 &&
            std::from_chars(&text[2], &text[4] + 1, number).ptr == &text[4] + 1) {
            return take(5, utf8_of(number));
        }
    }
    // Other ways to write the sign for a diameter, and the wide punctuation of East Asian fonts.
    if (text.starts_with("⌀") || text.starts_with("∅")) {
        return take(3, "Ø");
    }
    std::string_view ahead = text;
    if (const char32_t wide = take_character(ahead); wide >= U'！' && wide <= U'～') {
        return take(3, utf8_of(wide - U'！' + U'!'));
    }
    // A control character is saved as a caret and a letter, and a caret with a blank after it.
    if (text.starts_with("^ ") || text.starts_with("^I") || text.starts_with("^J")) {
        return take(2, text[1] == ' ' ? "^" : " ");
    }
    if (text[0] == '\t') {
        return take(1, " ");
    }
    // 0xe2 and 0xef start the characters above.
    const std::string_view plain = text.substr(0, text.find_first_of("%^\t\xe2\xef", 1));
    return take(plain.size(), std::string(plain));
}

void add_one_line(Gatherer& gatherer, const Record& text, std::string_view value,
                  const Setting& setting) {
    const Record style = gatherer.style("STYLE", text.text(7));
    const double height = text.factor(40);
    const double width_factor = text.number(41) != 0 ? text.number(41) : 1;
    Word word = set_word(gatherer, gatherer.document.decoded(value),
                         {.face = look_of(style, 1).face}, setting);
    const int across = text.flags(72);
    const int down = across == 4 ? 2 : text.flags(text.type() == "TEXT" ? 73 : 74);
    const Position first = flat(text.point(10));
    const Position second = flat(text.point(11, text.point(10)));
    Position size{height * width_factor, height};
    Affine place = Affine::rotation(text.number(50), across == 0 && down == 0 ? first : second);
    // 3 and 5 stretch it between the two points, with its height or without.
    if ((across == 3 || across == 5) && first != second && word.width > 0) {
        const double stretch = length_of(second - first) / word.width;
        size = {stretch, across == 3 ? stretch / width_factor : size.y};
        place = Affine::rotation(degrees_of(second - first), first);
    }
    const Position shift{
        across == 1 || across == 4 ? -word.width / 2 : (across == 2 ? -word.width : 0),
        down == 1 ? descent : (down == 2 ? -0.5 : (down == 3 ? -1 : 0))};
    const int mirrors = text.flags(71);
    word.path.transform(setting.plane(text, text.number(30)) * place *
                        Affine::scaling((mirrors & 2) != 0 ? -1 : 1, (mirrors & 4) != 0 ? -1 : 1) *
                        slanted(size.x, size.y, text.number(51)) * Affine::translation(shift));
    gatherer.add(Mark::Kind::strokes, std::move(word.path), setting);
}

}  // namespace

TextLook::Face face_of(std::string_view font) {
    const std::string name = lowercase(font);
    if (name.starts_with("gdt") || name.starts_with("amgdt")) {
        return TextLook::Face::tolerance_symbols;
    }
    // These, AutoCAD's oldest, are much like the stroke font.
    constexpr std::array wide{"txt",   "monotxt", "simplex", "complex",
                              "roman", "italic",  "standard"};
    return name.empty() || std::ranges::any_of(
                               wide, [&](const char* stem) { return name.starts_with(stem); })
               ? TextLook::Face::wide
               : TextLook::Face::narrow;
}

// A style that names a family in its extended data may name no file.
TextLook look_of(const Record& style, double height) {
    return {.height = height,
            .width_factor = style.factor(41),
            .slant = style.number(50),
            .face = face_of(style.text(style.text(3).empty() ? 1000 : 3))};
}

Affine slanted(double width, double height, double degrees) {
    const Position lean = polar(std::abs(std::remainder(degrees, 180)) < 89 ? degrees : 0, 1);
    return {width, 0, height * lean.y / lean.x, height};
}

Word set_word(Gatherer& gatherer, std::string_view text, TextLook look, const Setting& setting) {
    if (text.empty()) {
        return {};
    }
    constexpr double points_a_letter = 12;
    keep_points(points_a_letter * static_cast<double>(text.size()), gatherer.budget);
    Word word;
    std::u32string missing;
    std::string letters;
    while (!text.empty()) {
        const int code = text.size() > 2 && text.starts_with("%%") ? text[2] | 0x20 : 0;
        if (code != 'u' && code != 'o' && code != 'k') {
            letters += take_letters(text);
            continue;
        }
        append_letters(word, std::exchange(letters, {}), look, missing);
        bool& is_on =
            code == 'u' ? look.is_underlined : (code == 'o' ? look.is_overlined : look.is_struck);
        is_on = !is_on;
        text.remove_prefix(3);
    }
    append_letters(word, letters, look, missing);
    if (!missing.empty()) {
        gatherer.lose(missing_glyph, setting);
    }
    const double width =
        look.height * look.width_factor * (look.face == TextLook::Face::narrow ? narrowing : 1);
    if (width != 1 || look.height != 1 || look.slant != 0) {
        word.path.transform(slanted(width, look.height, look.slant));
    }
    word.width *= width;
    return word;
}

void add_text(Gatherer& gatherer, const Entity& text, const Setting& setting) {
    add_one_line(gatherer, text, text.text(1), setting);
}

// In a block, an ATTDEF is a blank for the inserts to fill, unless it is constant. Anywhere else it
// shows its tag.
void add_attribute(Gatherer& gatherer, const Entity& attribute, const Setting& setting) {
    enum : int { invisible = 1, constant = 2 };
    const bool is_definition = attribute.type() == "ATTDEF";
    if (is_definition && setting.depth == 0) {
        return add_one_line(gatherer, attribute.before(101), attribute.text(2), setting);
    }
    const int flags = attribute.flags(70);
    const double mode = gatherer.document.variable("$ATTMODE", 1);
    if (mode != 0 && (mode == 2 || (flags & invisible) == 0) &&
        (!is_definition || (flags & constant) != 0)) {
        const Record embedded = attribute.from(101);
        add_attribute_value(
            gatherer, attribute,
            embedded.tags.empty() ? std::string(attribute.text(1)) : whole_text(embedded), setting);
    }
}

void add_attribute_value(Gatherer& gatherer, const Record& attribute, std::string_view value,
                         const Setting& setting) {
    const Record embedded = attribute.from(101);
    if (embedded.tags.empty()) {
        add_one_line(gatherer, attribute, value, setting);
    } else {
        add_paragraphs_of(gatherer, embedded, {}, value, setting);
    }
}

}  // namespace plotd::dxf
