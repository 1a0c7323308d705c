#include "plotd/clients/readers/dxf/formatting.hpp"

#include <fast_float/fast_float.h>

#include "plotd/protocol/base/strings.hpp"

namespace plotd::dxf {
namespace {

// 0 if the text starts with no number of a usual size.
double leading_number(std::string_view text) {
    double number = 0;
    fast_float::from_chars(text.data(), text.data() + text.size(), number);
    return std::abs(number) < 1e9 ? number : 0;
}

// "2.5" is a new size, and "2.5x" a factor.
void resize(double& size, std::string_view text) {
    if (const double number = leading_number(text); number > 0) {
        size = std::min(number * (lowercase(text).ends_with('x') ? size : 1), 1e12);
    }
}

// Such as "xi-2,l2,qc".
void read_paragraph_code(std::string_view text, ParagraphLook& look) {
    for (std::string_view item : split(text, ',')) {
        item = without_prefix(item, "x");
        if (item.starts_with('q')) {
            look.alignment = item == "q*"
                                 ? std::nullopt
                                 : std::optional(item == "qc" ? 1 : (item == "qr" ? 2 : 0));
        } else if (item.starts_with('i') || item.starts_with('l')) {
            (item[0] == 'i' ? look.first_indent : look.indent) = leading_number(item.substr(1));
        }
    }
}

class FormatReader {
public:
    FormatReader(const TextLook& look, const Setting& setting)
        : setting_(setting), now_{{}, {}, look, setting.colour} {}

    std::vector<TextPiece> read(std::string_view text) {
        using enum TextPiece::Kind;
        while (!text.empty()) {
            const char first = text[0];
            if (first == '\\' && text.size() > 1) {
                read_code(text);
                continue;
            }
            const std::size_t size =
                first == '^' && text.substr(1, 1).find_first_of(" IJM") == 0 ? 2 : 1;
            const std::string_view taken = text.substr(0, size);
            text.remove_prefix(size);
            if (first == '{') {
                outer_.emplace_back(now_.look, now_.colour);
            } else if (first == '}' && !outer_.empty()) {
                std::tie(now_.look, now_.colour) = outer_.back();
                outer_.pop_back();
                is_in_word_ = false;
            } else if (first == ' ' || first == '\t' || taken == "^I") {
                add(first == ' ' ? space : tab, " ");
            } else if (taken == "^J") {
                add(paragraph);
            } else if (first != '}' && taken != "^M") {
                add(letters, taken);
            }
        }
        add(paragraph);
        return std::move(pieces_);
    }

private:
    void add(TextPiece::Kind kind, std::string_view text = {}) {
        if (kind != TextPiece::Kind::letters || !is_in_word_) {
            pieces_.emplace_back(now_).kind = kind;
        }
        pieces_.back().text += text;
        is_in_word_ = kind == TextPiece::Kind::letters;
    }

    void read_code(std::string_view& text) {
        using enum TextPiece::Kind;
        const char code = text[1];
        text.remove_prefix(2);
        const auto is_one_of = [&](std::string_view codes) {
            return codes.find(code) != std::string_view::npos;
        };
        if (is_one_of("ACcFfHQSTWp")) {
            // A number needs no semicolon after it.
            const std::size_t end = std::min(
                is_one_of("FfSp") ? text.find(';') : text.find_first_not_of("0123456789+-.eExX"),
                text.size());
            read_setting(code, text.substr(0, end));
            text = without_prefix(text.substr(end), ";");
        } else if (is_one_of("PXN")) {
            add(code == 'N' ? column : paragraph);
        } else if (is_one_of("LlOoKk")) {
            TextLook& look = now_.look;
            (is_one_of("Ll") ? look.is_underlined
                             : (is_one_of("Oo") ? look.is_overlined : look.is_struck)) =
                is_one_of("LOK");
            is_in_word_ = false;
        } else {
            add(letters, code == '~' ? " " : std::string_view(&code, 1));
        }
    }

    void read_setting(char code, std::string_view value) {
        TextLook& look = now_.look;
        is_in_word_ = false;
        if (code == 'S') {
            add(TextPiece::Kind::stack, value);
        } else if (code == 'H' || code == 'W' || code == 'T') {
            resize(code == 'H' ? look.height : (code == 'W' ? look.width_factor : look.tracking),
                   value);
        } else if (code == 'Q') {
            look.slant = leading_number(value);
        } else if (code == 'C') {
            now_.colour = setting_.colour_numbered(static_cast<int>(leading_number(value)));
        } else if (code == 'c') {
            const auto bgr = static_cast<std::uint32_t>(std::abs(leading_number(value)));
            now_.colour = {(bgr & 255) << 16 | (bgr & 0xff00) | (bgr >> 16 & 255)};
        } else if (code == 'F' || code == 'f') {
            look.face = face_of(value.substr(0, value.find('|')));
        } else if (code == 'p') {
            read_paragraph_code(value, now_.paragraph);
        }
    }

    const Setting& setting_;
    TextPiece now_;
    std::vector<std::pair<TextLook, Colour>> outer_;  // at each open brace
    std::vector<TextPiece> pieces_;
    bool is_in_word_ = false;  // the next letter belongs to the last piece
};

}  // namespace

std::vector<TextPiece> pieces_of(std::string_view text, const TextLook& look,
                                 const Setting& setting) {
    return FormatReader(look, setting).read(text);
}

}  // namespace plotd::dxf
