#include "plotd/clients/readers/svg/typeface.hpp"

#include <fcntl.h>

#include "plotd/clients/readers/svg/path_data.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/font/font.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

class HersheyTypeface final : public Typeface {
public:
    explicit HersheyTypeface(const Font& font) : font_(font) {}

    std::vector<Letter> letters_of(std::string_view text, const Style& /*style*/,
                                   Warnings& warnings, const char* where) override {
        // In ems. These make the font about as tall and as wide as Helvetica, which most layouts
        // expect.
        constexpr double unit_high = 0.71 / capital_height;
        constexpr double unit_wide = 0.0285;
        std::u32string missing;
        std::vector<Letter> letters;
        for (const Glyph& glyph : font_.glyphs_of(text, missing)) {
            Path& path = letters.emplace_back(Letter{{}, glyph.advance() * unit_wide}).path;
            for (const std::vector<FontPoint>& stroke : glyph.strokes) {
                for (const FontPoint& p : stroke) {
                    const Position at{(p.x - glyph.left) * unit_wide, -p.y * unit_high};
                    path.go_to(at, &p != stroke.data());
                }
            }
        }
        std::ranges::for_each(missing, [&](char32_t) { warnings.add_loss(missing_glyph, where); });
        return letters;
    }

private:
    const Font& font_;
};

class SvgTypeface final : public Typeface {
public:
    SvgTypeface(std::string bytes, const std::string& name, const Budget& budget) {
        Source source(std::move(bytes), name, budget);
        Warnings discarded;
        const Document document(source, discarded);
        const auto number = [](const Element& element, const char* attribute, double otherwise) {
            return Scanner(element.attribute(attribute)).number().value_or(otherwise);
        };
        double advance = 0;
        double em = 1000;
        for (const Element& element : document.elements()) {
            const std::string_view kind = element.local_name();
            advance = kind == "font" ? number(element, "horiz-adv-x", 0) : advance;
            em = kind == "font-face" ? number(element, "units-per-em", em) : em;
            if (kind != "glyph") {
                continue;
            }
            Letter letter{{}, number(element, "horiz-adv-x", advance) / em};
            if (parse_path_data(element.node.attribute("d").value(), letter.path) != nullptr ||
                !letter.path.transform(Affine::scaling(1 / em, -1 / em)) ||
                !std::isfinite(letter.advance)) {
                source.fail(element.where(), "this glyph cannot be read");
            }
            letters_.try_emplace(element.node.attribute("unicode").value(), std::move(letter));
        }
        if (letters_.empty()) {
            source.fail(document.root().where(), "it has no glyphs, so it is no SVG font");
        }
    }

    std::vector<Letter> letters_of(std::string_view text, const Style& /*style*/,
                                   Warnings& warnings, const char* where) override {
        std::vector<Letter> letters;
        while (!text.empty()) {
            const std::string character(
                text.substr(0, std::max<std::size_t>(utf8_length(text), 1)));
            text.remove_prefix(character.size());
            if (const auto found = letters_.find(character); found != letters_.end()) {
                letters.push_back(found->second);
            } else if (character == " ") {
                letters.push_back({{}, 0.3});
            } else {
                letters.push_back({rectangle({0.1, -0.7}, {0.5, 0}), 0.6});
                warnings.add_loss(missing_glyph, where);
            }
        }
        return letters;
    }

private:
    std::unordered_map<std::string, Letter> letters_;
};

}  // namespace

std::shared_ptr<Typeface> read_svg_font(std::string bytes, const std::string& name,
                                        const Budget& budget) {
    return std::make_shared<SvgTypeface>(std::move(bytes), name, budget);
}

std::shared_ptr<Typeface> open_typeface(const std::string& font) {
    if (font == "outline") {
        return system_typefaces();
    }
    if (font.find_first_of("./") == std::string::npos) {
        return std::make_shared<HersheyTypeface>(Font::named(font));
    }
    return read_svg_font(Descriptor::open(font, O_RDONLY).read_all(max_input_bytes), font,
                         Budget().for_job());
}

}  // namespace plotd::svg
