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

struct SystemFont {
    Owned<hb_font_t> font;
    bool is_stand_in;
};

// Fontconfig always finds something, so the family that comes back is compared with those asked
// for.
SystemFont find_font(const std::string& families, bool is_bold, bool is_italic) {
    const Owned<FcPattern> wanted(FcPatternCreate(), FcPatternDestroy);
    std::vector<std::string> names;
    for (const std::string_view family : split(families, ',')) {
        std::string& name = names.emplace_back(lowercase(trim(family)));
        std::erase_if(name, [](char c) { return c == '"' || c == '\''; });
        FcPatternAddString(wanted.get(), FC_FAMILY, reinterpret_cast<const FcChar8*>(name.c_str()));
    }
    FcPatternAddInteger(wanted.get(), FC_WEIGHT, is_bold ? FC_WEIGHT_BOLD : FC_WEIGHT_REGULAR);
    FcPatternAddInteger(wanted.get(), FC_SLANT, is_italic ? FC_SLANT_ITALIC : FC_SLANT_ROMAN);
    FcConfigSubstitute(nullptr, wanted.get(), FcMatchPattern);
    FcDefaultSubstitute(wanted.get());
    FcResult result = FcResultNoMatch;
    const Owned<FcPattern> found(FcFontMatch(nullptr, wanted.get(), &result), FcPatternDestroy);
    const auto text_of = [&](const char* key) -> std::string {
        FcChar8* text = nullptr;
        return found && FcPatternGetString(found.get(), key, 0, &text) == FcResultMatch
                   ? reinterpret_cast<const char*>(text)
                   : "";
    };
    if (text_of(FC_FILE).empty()) {
        throw Error(
            "--font outline finds no font on this computer. Install one, such as "
            "fonts-dejavu-core");
    }
    int index = 0;
    FcPatternGetInteger(found.get(), FC_INDEX, 0, &index);
    const Owned<hb_blob_t> blob(hb_blob_create_from_file(text_of(FC_FILE).c_str()),
                                hb_blob_destroy);
    const Owned<hb_face_t> face(hb_face_create(blob.get(), static_cast<unsigned>(index)),
                                hb_face_destroy);
    const bool is_named = std::ranges::any_of(names, [&](const std::string& name) {
        return name == lowercase(text_of(FC_FAMILY)) || name.ends_with("serif") ||
               name == "monospace" || name == "sans";
    });
    return {{hb_font_create(face.get()), hb_font_destroy}, !is_named};
}

class SystemTypefaces final : public Typeface {
public:
    // Text that names no font still needs one, so that fault is found before anything is drawn.
    SystemTypefaces() { font_for({}); }

    bool is_outline() const override { return true; }

    // There are no ligatures, as each character may have a position of its own.
    std::vector<Letter> letters_of(std::string_view text, const Style& style, Warnings& warnings,
                                   const char* where) override {
        const SystemFont& found = font_for(style);
        hb_font_t* const font = found.font.get();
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
        std::vector<Letter> letters(count);
        for (unsigned i = 0; i < count; ++i) {
#if HB_VERSION_ATLEAST(7, 0, 0)
            hb_font_draw_glyph(font, glyphs[i].codepoint, tracer_.get(), &letters[i].path);
#else
            hb_font_get_glyph_shape(font, glyphs[i].codepoint, tracer_.get(), &letters[i].path);
#endif
            letters[i].path.transform(
                {unit, 0, 0, -unit, places[i].x_offset * unit, -places[i].y_offset * unit});
            letters[i].advance = places[i].x_advance * unit;
            if (glyphs[i].codepoint == 0) {
                warnings.add_loss(missing_glyph, where);
            }
        }
        if (found.is_stand_in && count != 0) {
            warnings.add("text in a font that is not installed is drawn in another", where);
        }
        return letters;
    }

private:
    const SystemFont& font_for(const Style& style) {
        const std::tuple key{style.font_family ? *style.font_family : "sans-serif", style.is_bold,
                             style.is_italic};
        const auto known = fonts_.find(key);
        return known != fonts_.end()
                   ? known->second
                   : fonts_.emplace(key, std::apply(find_font, key)).first->second;
    }

    Owned<hb_draw_funcs_t> tracer_ = outline_tracer();
    std::map<std::tuple<std::string, bool, bool>, SystemFont> fonts_;
};

}  // namespace

std::shared_ptr<Typeface> system_typefaces() {
    return std::make_shared<SystemTypefaces>();
}

}  // namespace plotd::svg
