// Finds a document's own fonts with Fontconfig, and shapes and outlines their letters with
// HarfBuzz.

#include <fontconfig/fontconfig.h>
#include <hb.h>

#include <map>

#include "plotd/clients/readers/svg/typeface.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace {

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

Path& path_at(void* data) {
    return *static_cast<Path*>(data);
}

Owned<hb_draw_funcs_t> outline_tracer() {
    Owned<hb_draw_funcs_t> owned(hb_draw_funcs_create(), hb_draw_funcs_destroy);
    hb_draw_funcs_t* const funcs = owned.get();
    hb_draw_funcs_set_move_to_func(
        funcs,
        [](auto, void* path, auto, float x, float y, auto) {
            path_at(path).move({x, y});
        },
        nullptr, nullptr);
    hb_draw_funcs_set_line_to_func(
        funcs,
        [](auto, void* path, auto, float x, float y, auto) {
            path_at(path).line({x, y});
        },
        nullptr, nullptr);
    hb_draw_funcs_set_quadratic_to_func(
        funcs,
        [](auto, void* path, auto, float x1, float y1, float x, float y, auto) {
            path_at(path).quadratic({x1, y1}, {x, y});
        },
        nullptr, nullptr);
    hb_draw_funcs_set_cubic_to_func(
        funcs,
        [](auto, void* path, auto, float x1, float y1, float x2, float y2, float x, float y, auto) {
            path_at(path).cubic({x1, y1}, {x2, y2}, {x, y});
        },
        nullptr, nullptr);
    return owned;
}

std::string text_of(const FcPattern* pattern, const char* key) {
    FcChar8* text = nullptr;
    return pattern != nullptr && FcPatternGetString(pattern, key, 0, &text) == FcResultMatch
               ? reinterpret_cast<const char*>(text)
               : "";
}

Owned<hb_font_t> open_font(const FcPattern* found) {
    int index = 0;
    FcPatternGetInteger(found, FC_INDEX, 0, &index);
    const Owned<hb_blob_t> blob(hb_blob_create_from_file(text_of(found, FC_FILE).c_str()),
                                hb_blob_destroy);
    const Owned<hb_face_t> face(hb_face_create(blob.get(), static_cast<unsigned>(index)),
                                hb_face_destroy);
    return {hb_font_create(face.get()), hb_font_destroy};
}

bool has_glyph(hb_font_t* font, char32_t character) {
    hb_codepoint_t glyph = 0;
    return hb_font_get_nominal_glyph(font, character, &glyph) != 0;
}

// The font that a style asks for, and those from which a viewer borrows the letters that it lacks.
class FontChoice {
public:
    // Fontconfig always finds something, so the family that comes back is compared with those
    // asked for.
    FontChoice(const std::string& families, bool is_bold, bool is_italic) {
        FcPattern* const wanted = wanted_.get();
        std::vector<std::string> names;
        for (const std::string_view family : split(families, ',')) {
            std::string& name = names.emplace_back(lowercase(trim(family)));
            std::erase_if(name, [](char c) { return c == '"' || c == '\''; });
            FcPatternAddString(wanted, FC_FAMILY, reinterpret_cast<const FcChar8*>(name.c_str()));
        }
        FcPatternAddInteger(wanted, FC_WEIGHT, is_bold ? FC_WEIGHT_BOLD : FC_WEIGHT_REGULAR);
        FcPatternAddInteger(wanted, FC_SLANT, is_italic ? FC_SLANT_ITALIC : FC_SLANT_ROMAN);
        FcConfigSubstitute(nullptr, wanted, FcMatchPattern);
        FcDefaultSubstitute(wanted);
        FcResult result = FcResultNoMatch;
        const Owned<FcPattern> found(FcFontMatch(nullptr, wanted, &result), FcPatternDestroy);
        if (text_of(found.get(), FC_FILE).empty()) {
            throw Error(
                "--font outline finds no font on this computer. Install one, such as "
                "fonts-dejavu-core");
        }
        own_ = open_font(found.get());
        is_stand_in_ = std::ranges::none_of(names, [&](const std::string& name) {
            return name == lowercase(text_of(found.get(), FC_FAMILY)) || name.ends_with("serif") ||
                   name == "monospace" || name == "sans";
        });
    }

    bool is_stand_in() const { return is_stand_in_; }

    // Its own font if no other has the character either. Coloured emoji have no outline to lend.
    hb_font_t* font_for(char32_t character) {
        if (has_glyph(own_.get(), character)) {
            return own_.get();
        }
        if (!others_) {
            FcResult result = FcResultNoMatch;
            others_.reset(FcFontSort(nullptr, wanted_.get(), FcTrue, nullptr, &result));
        }
        for (FcPattern* const other : std::span(others_->fonts, others_->nfont)) {
            FcCharSet* characters = nullptr;
            FcBool is_coloured = FcFalse;
            FcPatternGetBool(other, FC_COLOR, 0, &is_coloured);
            if (is_coloured == FcFalse &&
                FcPatternGetCharSet(other, FC_CHARSET, 0, &characters) == FcResultMatch &&
                FcCharSetHasChar(characters, character) == FcTrue) {
                const auto known = borrowed_.find(other);
                return (known != borrowed_.end() ? known
                                                 : borrowed_.emplace(other, open_font(other)).first)
                    ->second.get();
            }
        }
        return own_.get();
    }

private:
    Owned<FcPattern> wanted_{FcPatternCreate(), FcPatternDestroy};
    Owned<hb_font_t> own_{nullptr, hb_font_destroy};
    bool is_stand_in_ = false;
    Owned<FcFontSet> others_{nullptr, FcFontSetDestroy};
    std::map<const FcPattern*, Owned<hb_font_t>> borrowed_;
};

class SystemTypefaces final : public Typeface {
public:
    // Text that names no font still needs one, so that fault is found before anything is drawn.
    SystemTypefaces() { fonts_for({}); }

    bool is_outline() const override { return true; }

    // A space stays in the font before it, so that words from right to left keep their order.
    std::vector<Letter> letters_of(std::string_view text, const Style& style, Warnings& warnings,
                                   const char* where) override {
        FontChoice& fonts = fonts_for(style);
        std::vector<Letter> letters;
        hb_font_t* font = nullptr;
        std::size_t start = 0;
        for (std::string_view rest = text; !rest.empty();) {
            const std::size_t at = text.size() - rest.size();
            const char32_t character = take_character(rest);
            const bool stays = font != nullptr && character == ' ' && has_glyph(font, character);
            hb_font_t* const next = stays ? font : fonts.font_for(character);
            if (font != nullptr && next != font) {
                add_letters(text.substr(start, at - start), font, letters, warnings, where);
                start = at;
            }
            font = next;
        }
        if (font != nullptr) {
            add_letters(text.substr(start), font, letters, warnings, where);
        }
        if (style.font_family && fonts.is_stand_in() && !letters.empty()) {
            warnings.add("text in a font that is not installed is drawn in another", where);
        }
        return letters;
    }

private:
    // There are no ligatures, as each character may have a position of its own.
    void add_letters(std::string_view text, hb_font_t* font, std::vector<Letter>& letters,
                     Warnings& warnings, const char* where) const {
        const Owned<hb_buffer_t> buffer(hb_buffer_create(), hb_buffer_destroy);
        hb_buffer_add_utf8(buffer.get(), text.data(), static_cast<int>(text.size()), 0, -1);
        hb_buffer_guess_segment_properties(buffer.get());
        const hb_feature_t no_ligatures{HB_TAG('l', 'i', 'g', 'a'), 0, 0, HB_FEATURE_GLOBAL_END};
        hb_shape(font, buffer.get(), &no_ligatures, 1);
        unsigned count = 0;
        const hb_glyph_info_t* const glyphs = hb_buffer_get_glyph_infos(buffer.get(), &count);
        const hb_glyph_position_t* const places =
            hb_buffer_get_glyph_positions(buffer.get(), &count);
        const double unit = 1.0 / hb_face_get_upem(hb_font_get_face(font));
        for (unsigned i = 0; i < count; ++i) {
            Letter& letter = letters.emplace_back();
#if HB_VERSION_ATLEAST(7, 0, 0)
            hb_font_draw_glyph(font, glyphs[i].codepoint, tracer_.get(), &letter.path);
#else
            hb_font_get_glyph_shape(font, glyphs[i].codepoint, tracer_.get(), &letter.path);
#endif
            letter.path.transform(
                {unit, 0, 0, -unit, places[i].x_offset * unit, -places[i].y_offset * unit});
            letter.advance = places[i].x_advance * unit;
            if (glyphs[i].codepoint == 0) {
                warnings.add_loss(missing_glyph, where);
            }
        }
    }

    // Browsers set text that names no font in Times.
    FontChoice& fonts_for(const Style& style) {
        const std::string family = style.font_family ? *style.font_family : "Times New Roman";
        return fonts_
            .try_emplace({family, style.is_bold, style.is_italic}, family, style.is_bold,
                         style.is_italic)
            .first->second;
    }

    Owned<hb_draw_funcs_t> tracer_ = outline_tracer();
    std::map<std::tuple<std::string, bool, bool>, FontChoice> fonts_;
};

}  // namespace

std::shared_ptr<Typeface> system_typefaces() {
    return std::make_shared<SystemTypefaces>();
}

}  // namespace plotd::svg
