// The cascade: from attributes, style sheets and inheritance to the style of one element.
#pragma once

#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "plotd/clients/readers/svg/affine.hpp"
#include "plotd/clients/readers/svg/colour.hpp"
#include "plotd/clients/readers/svg/length.hpp"
#include "plotd/clients/readers/svg/style_sheet.hpp"
#include "plotd/protocol/appearance.hpp"
#include "plotd/protocol/shape_commands.hpp"

namespace plotd::svg {

struct Paint {
    enum class Kind { none, colour, current_colour };

    Kind kind = Kind::none;  // with a server, this is the fallback
    CssColour colour;
    const Element* server = nullptr;  // a gradient or a pattern
    bool is_unread = false;           // a viewer may take another from a file that is not read here
};

struct LineHeight {
    enum class Kind : std::uint8_t { factor, percentage, length };

    double value = 1.25;  // Inkscape's for `normal`
    Kind kind = Kind::factor;

    // As in Inkscape, a percentage too refers to the font of each span.
    double for_font(double size) const { return kind == Kind::length ? value : value * size; }
};

enum class TextSide : std::uint8_t { unset, start, end, left, centre, right, justify };

struct Style;

// What a child takes from its parent. Lengths are in user units.
struct InheritedStyle {
    enum Decoration : unsigned { underline = 1, overline = 2, line_through = 4 };

    Paint fill{Paint::Kind::colour};
    Paint stroke;
    CssColour current_colour;
    double fill_opacity = 1;
    double stroke_opacity = 1;
    double stroke_width = 1;
    double font_size = default_font_size;
    bool is_visible = true;
    StrokeShape::Cap cap = StrokeShape::Cap::butt;
    StrokeShape::Join join = StrokeShape::Join::mitre;
    double mitre_limit = 4;
    bool is_stroke_first = false;
    std::shared_ptr<const std::vector<double>> dashes;  // null for a solid line
    double dash_offset = 0;
    FillRule fill_rule = FillRule::nonzero;
    FillRule clip_rule = FillRule::nonzero;
    const Element* start_marker = nullptr;
    const Element* mid_marker = nullptr;
    const Element* end_marker = nullptr;
    double text_anchor = 0;  // the share of a line that lies before its position
    double baseline = 0;     // how far below its position a line stands, in ems
    double letter_spacing = 0;
    double word_spacing = 0;
    double baseline_shift = 0;  // upwards; those of nested spans add up
    unsigned decorations = 0;
    std::shared_ptr<const std::string> font_family;  // a list, as CSS writes it
    bool is_bold = false;
    bool is_vertical = false;
    bool runs_leftwards = false;
    bool is_italic = false;
    bool keeps_spaces = false;
    bool keeps_newlines = false;
    bool wraps = true;
    bool is_upright = false;  // in vertical text
    TextSide text_align = TextSide::unset;
    LineHeight line_height;
    std::shared_ptr<const Variables> variables;
    const Style* marked = nullptr;  // in a marker, the shape that it is on
};

struct Style : InheritedStyle {
    std::optional<Affine> transform;
    Position transform_origin;
    Paint stop_colour{Paint::Kind::colour};
    double stop_opacity = 1;
    double opacity = 1;
    bool is_displayed = true;
    bool shows_overflow = false;
    bool has_fixed_stroke_width = false;
    bool transforms_own_box = false;
    const Element* clip_path = nullptr;
    std::string clip_shape;  // as in clip-path: circle(40%)
    const Element* mask = nullptr;
    bool masks_by_alpha = false;
    bool has_old_clip = false;  // clip: rect(…)
    const Element* filter = nullptr;
    bool has_filter = false;  // that one, or a function such as blur()
    bool has_blend_mode = false;
    bool has_css_geometry = false;          // d, x, width, r and the like
    bool has_transform_properties = false;  // translate, rotate or scale; `transform` includes them
    bool has_text_area = false;             // inline-size or shape-inside
    bool keeps_last_frame = false;          // of a CSS animation
    bool needs_browser = false;             // a viewer reads one of its values, and we cannot
    CssColour background{{}, 0};

    // What the element's own lengths refer to. It is valid as long as this style is.
    LengthBasis basis_within(LengthBasis outer) const {
        outer.font_size = font_size;
        outer.variables = variables.get();
        return outer;
    }

    // The share of a line that lies to the left of its position.
    double anchor() const { return runs_leftwards ? 1 - text_anchor : text_anchor; }

    // What a child has before its own declarations.
    Style inherited() const { return {static_cast<const InheritedStyle&>(*this)}; }
};

class Cascade {
public:
    Cascade(const Document& document, const StyleSheet& sheet, Warnings& warnings)
        : document_(document), sheet_(sheet), warnings_(warnings) {}

    // `parent` is the style of the element's parent or, in a copy, of the <use>.
    Style style_of(const Element& element, const Style& parent, LengthBasis basis);

    // With what it inherits where it stands in the document, wherever it is used.
    Style style_in_place(const Element& element, const LengthBasis& basis);

    // Makes it the last element, without working out its style.
    void gather(const Element& element);

    // Those of the last element, weakest first.
    std::span<const Declaration> declarations() const { return declarations_; }

    // The strongest of them for a property, with var() written out; or nothing.
    std::string declared(std::string_view name, const Style& style) const;

private:
    void add_transform_properties(Style& style, const LengthBasis& basis) const;

    const Document& document_;
    const StyleSheet& sheet_;
    Warnings& warnings_;
    std::vector<Declaration> declarations_;  // kept from one element to the next for its memory
    std::unordered_map<const Element*, std::string> uncommented_;  // style attributes
};

}  // namespace plotd::svg
