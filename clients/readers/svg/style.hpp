// The cascade: from attributes, style sheets and inheritance to the style of one element.
#pragma once

#include <optional>
#include <vector>

#include "plotd/clients/readers/svg/affine.hpp"
#include "plotd/clients/readers/svg/colour.hpp"
#include "plotd/clients/readers/svg/length.hpp"
#include "plotd/clients/readers/svg/style_sheet.hpp"

namespace plotd::svg {

struct Paint {
    enum class Kind { none, colour, current_colour };

    Kind kind = Kind::none;  // with a server, this is the fallback
    CssColour colour;
    const Element* server = nullptr;  // a gradient or a pattern
};

// Lengths are in user units.
struct Style {
    // Inherited.
    Paint fill{Paint::Kind::colour};
    Paint stroke;
    CssColour current_colour;
    double fill_opacity = 1;
    double stroke_opacity = 1;
    double stroke_width = 1;
    double font_size = default_font_size;
    bool is_visible = true;
    bool has_caps = false;  // round or square ones, which make a dot of a line with no length
    bool has_dashes = false;
    bool has_start_marker = false;
    bool has_mid_marker = false;
    bool has_end_marker = false;

    // Not inherited.
    std::optional<Affine> transform;
    Position transform_origin;
    Paint stop_colour{Paint::Kind::colour};
    double stop_opacity = 1;
    double opacity = 1;
    bool is_displayed = true;
    bool shows_overflow = false;
    bool has_fixed_stroke_width = false;
    bool transforms_own_box = false;
    bool has_clip_path = false;
    bool has_mask = false;
    bool has_filter = false;
    bool has_blend_mode = false;
    bool has_background = false;
    bool has_css_lengths = false;   // x, width, r and the like
    bool has_css_geometry = false;  // d, translate, rotate or scale

    // What a child has before its own declarations.
    Style inherited() const {
        return {fill,           stroke,       current_colour,   fill_opacity,
                stroke_opacity, stroke_width, font_size,        is_visible,
                has_caps,       has_dashes,   has_start_marker, has_mid_marker,
                has_end_marker};
    }
};

class Cascade {
public:
    Cascade(const Document& document, const StyleSheet& sheet, Warnings& warnings)
        : document_(document), sheet_(sheet), warnings_(warnings) {}

    // `parent` is the style of the element's parent or, in a copy, of the <use>.
    Style style_of(const Element& element, const Style& parent, LengthBasis basis);

    // Those of the last element, weakest first.
    std::span<const Declaration> declarations() const { return declarations_; }

private:
    void gather(const Element& element);

    const Document& document_;
    const StyleSheet& sheet_;
    Warnings& warnings_;
    // Kept from one element to the next for their memory.
    std::vector<Declaration> declarations_;
    std::string uncommented_;
};

}  // namespace plotd::svg
