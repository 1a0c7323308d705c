#include "plotd/daemon/pipeline/typesetter.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/font/font.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

constexpr std::size_t most_missing_named = 8;
constexpr double largest_text = 1e100;

void check_text(const Text& text) {
    if (text.text.size() > max_text_bytes) {
        throw Error(fmt::format("the text passes the limit of {} bytes", max_text_bytes));
    }
    check_utf8(text.text);
    if (text.size <= 0 || text.size > largest_text) {
        throw Error(fmt::format("the size of text is above 0 and at most {}, not {}", largest_text,
                                text.size));
    }
}

}  // namespace

VertexBatch Typesetter::set(const Text& text, bool is_y_down) {
    check_text(text);
    const Font& font = Font::named(text.font);
    const double scale = text.size / capital_height;
    VertexBatch strokes;
    std::u32string missing;
    double baseline = 0;
    for (const std::string_view line : split(text.text, '\n')) {
        const std::vector<Glyph> glyphs =
            font.glyphs_of(line.substr(0, line.size() - (line.ends_with('\r') ? 1 : 0)), missing);
        double x = 0;
        for (const Glyph& glyph : glyphs) {
            x -= glyph.advance() * static_cast<int>(text.align) / 2;
        }
        for (const Glyph& glyph : glyphs) {
            for (const std::vector<FontPoint>& stroke : glyph.strokes) {
                Action action = Action::move;
                for (const FontPoint p : stroke) {
                    strokes.add(
                        std::exchange(action, Action::draw),
                        {text.at.x + scale * (x - glyph.left + p.x),
                         text.at.y + (is_y_down ? -scale : scale) * (baseline + p.y), text.at.z});
                }
            }
            x += glyph.advance();
        }
        baseline -= line_height;
    }
    boxes_ += missing.size();
    for (std::size_t i = 0; i < missing.size() && missing_.size() < most_missing_named; ++i) {
        missing_.insert(missing[i]);
    }
    return strokes;
}

std::vector<std::string> Typesetter::warnings() const {
    if (boxes_ == 0) {
        return {};
    }
    return {fmt::format("{} without a glyph came out as a box: U+{:04X}",
                        counted(boxes_, "character"), fmt::join(missing_, ", U+"))};
}

}  // namespace plotd
