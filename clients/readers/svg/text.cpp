#include "plotd/clients/readers/svg/text.hpp"

#include <utility>

#include "plotd/clients/readers/svg/scanner.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/font/font.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

// In ems. These make the font about as tall and as wide as Helvetica, which most layouts expect.
constexpr double font_unit_high = 0.71 / capital_height;
constexpr double font_unit_wide = 0.0285;
constexpr double italic_slant = 0.2;

class TextSetter {
public:
    TextSetter(Cascade& cascade, Warnings& warnings) : cascade_(cascade), warnings_(warnings) {}

    void gather(const Element& element, const Style& style, LengthBasis basis) {
        basis.font_size = style.font_size;
        const std::size_t first = characters_.size();
        const Element* child = element.first_child();
        for (const pugi::xml_node node : element.node.children()) {
            if (node.type() == pugi::node_pcdata || node.type() == pugi::node_cdata) {
                add(node.value(), style, element.where());
            } else if (node.type() == pugi::node_element) {
                gather_child(*std::exchange(child, child->after()), style, basis);
            }
        }
        constexpr std::array names{"x", "y", "dx", "dy"};
        for (std::size_t kind = 0; kind < names.size(); ++kind) {
            Scanner in(element.node.attribute(names[kind]).value());
            for (std::size_t i = first; i < characters_.size() && !in.finish();
                 ++i, in.skip_separator()) {
                const std::optional<double> length =
                    scan_length(in, kind % 2 == 0 ? Axis::x : Axis::y, basis);
                std::optional<double>& slot = characters_[i].places[kind];
                slot = slot ? slot : length;  // an inner element has the last word
            }
        }
    }

    // A chunk starts at each character that has a position of its own, and is anchored as a whole.
    std::vector<TextRun> lay_out() {
        if (is_after_space_ && !characters_.empty()) {
            characters_.pop_back();
        }
        Position pen;
        for (std::size_t first = 0, end = 0; first < characters_.size(); first = end) {
            pen = {characters_[first].places[0].value_or(pen.x),
                   characters_[first].places[1].value_or(pen.y)};
            const double start = pen.x;
            do {
                Character& character = characters_[end++];
                const Style& style = runs_[character.run].style;
                character.at = pen + Position{character.places[2].value_or(0),
                                              character.places[3].value_or(0)};
                pen = character.at +
                      Position{character.glyph.advance() * font_unit_wide * style.font_size +
                                   style.letter_spacing,
                               0};
            } while (end < characters_.size() && !characters_[end].places[0] &&
                     !characters_[end].places[1]);
            const double shift = (start - pen.x) * runs_[characters_[first].run].style.text_anchor;
            for (std::size_t i = first; i < end; ++i) {
                draw(characters_[i], shift);
            }
        }
        return std::move(runs_);
    }

private:
    struct Character {
        Glyph glyph;
        std::size_t run;
        std::array<std::optional<double>, 4> places;  // x, y, dx and dy
        Position at;
    };

    void gather_child(const Element& child, const Style& parent, const LengthBasis& basis) {
        if (child.tag == Tag::span || child.tag == Tag::group) {
            if (const Style style = cascade_.style_of(child, parent, basis); style.is_displayed) {
                gather(child, style, basis);
            }
        } else if (child.local_name() == "textPath" || child.local_name() == "flowPara") {
            warnings_.add("text on a path and flowed text are left out; convert them to paths",
                          child.where());
        }
    }

    void add(std::string_view text, const Style& style, const char* where) {
        std::string shown;
        for (const char byte : text) {
            const bool is_blank = is_space(byte);
            if (!is_blank || style.keeps_spaces ||
                (!is_after_space_ && !(characters_.empty() && shown.empty()))) {
                shown += is_blank ? ' ' : byte;
                is_after_space_ = is_blank && !style.keeps_spaces;
            }
        }
        if (shown.size() > max_text_bytes || characters_.size() > max_text_bytes) {
            is_after_space_ = false;
            return warnings_.add("text beyond the limit of 65,536 bytes in one element is left out",
                                 where);
        }
        std::u32string missing;
        for (Glyph& glyph : Font::named("").glyphs_of(shown, missing)) {
            characters_.push_back({std::move(glyph), runs_.size()});
        }
        runs_.push_back({style});
        std::ranges::for_each(missing, [&](char32_t) {
            warnings_.add("characters without a glyph are drawn as boxes", where);
        });
    }

    void draw(const Character& character, double shift) {
        auto& [style, path] = runs_[character.run];
        for (const std::vector<FontPoint>& stroke : character.glyph.strokes) {
            for (const FontPoint& p : stroke) {
                const double rise = p.y * font_unit_high;
                const double along = (p.x - character.glyph.left) * font_unit_wide +
                                     (style.is_italic ? italic_slant * rise : 0);
                const Position at =
                    character.at + Position{shift + along * style.font_size,
                                            (style.baseline - rise) * style.font_size};
                &p == stroke.data() ? path.move(at) : path.line(at);
            }
        }
    }

    Cascade& cascade_;
    Warnings& warnings_;
    std::vector<Character> characters_;
    std::vector<TextRun> runs_;
    bool is_after_space_ = false;
};

}  // namespace

std::vector<TextRun> set_text(const Element& text, const Style& style, Cascade& cascade,
                              const LengthBasis& basis, Warnings& warnings) {
    TextSetter setter(cascade, warnings);
    setter.gather(text, style, basis);
    return setter.lay_out();
}

}  // namespace plotd::svg
