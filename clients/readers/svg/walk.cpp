#include "plotd/clients/readers/svg/walk.hpp"

#include "plotd/clients/readers/svg/palette.hpp"
#include "plotd/clients/readers/svg/pens.hpp"
#include "plotd/clients/readers/svg/shapes.hpp"
#include "plotd/clients/readers/svg/viewport.hpp"
#include "plotd/protocol/strings.hpp"

namespace plotd::svg {
namespace {

// Rounding, ours or the file's, can put a frame just outside the page, where it would be clipped.
constexpr double edge_tolerance = 0.001;  // mm

double onto_edge(double coordinate, double extent) {
    const double inside = std::clamp(coordinate, 0.0, extent);
    return std::abs(inside - coordinate) <= edge_tolerance ? inside : coordinate;
}

// What an element's ancestors hand down, besides their style.
struct Inherited {
    Affine to_page;
    LengthBasis basis;
    std::optional<Rect> window;  // the part of the page that nested viewports leave visible
    double opacity = 1;
    std::uint32_t layer = 0;
    bool is_copy = false;
};

// The language is fixed, so that a file plots the same in every locale.
bool passes_conditions(const Element& element) {
    for (auto attribute = element.node.first_attribute(); attribute;
         attribute = attribute.next_attribute()) {
        const std::string_view name = attribute.name();
        const auto is_english = [](std::string_view language) {
            return is_keyword(split(trim(language), '-').front(), "en");
        };
        if (name == "requiredExtensions" ||
            (name == "systemLanguage" &&
             std::ranges::none_of(split(attribute.value(), ','), is_english))) {
            return false;
        }
    }
    return true;
}

// A turned viewport is no Rect. It gives an empty one, so that all within it is warned of.
Rect window_of(const Affine& to_page, Dimensions area) {
    if (!to_page.keeps_axes()) {
        return {};
    }
    const Position a = to_page * Position{};
    const Position b = to_page * Position{area.width, area.height};
    return {std::min(a.x, b.x) - edge_tolerance, std::min(a.y, b.y) - edge_tolerance,
            std::max(a.x, b.x) + edge_tolerance, std::max(a.y, b.y) + edge_tolerance};
}

class Walk {
public:
    Walk(const Document& document, const StyleSheet& sheet, Size page, Warnings& warnings,
         const FigureSink& sink)
        : document_(document),
          page_(page),
          warnings_(warnings),
          sink_(sink),
          cascade_(document, sheet, warnings),
          palette_(document, sheet, warnings) {}

    void run() {
        const Dimensions area{page_.width / mm_per_pixel, page_.height / mm_per_pixel};
        visit(document_.root(), {}, {Affine::scaling(mm_per_pixel, mm_per_pixel), {area, area}});
    }

private:
    // `use` is the element that this one is the direct target of, if any.
    void visit(const Element& element, const Style& parent, Inherited context,
               const LengthAttributes* use = nullptr) {
        if (!passes_conditions(element)) {
            return;
        }
        const Style style = cascade_.style_of(element, parent, context.basis);
        // In SVG 1.1 neither display nor transform applies to a symbol.
        const bool is_symbol = element.tag == Tag::symbol;
        if ((!style.is_displayed && !is_symbol) || style.opacity == 0) {
            return;
        }
        if (style.transform && !is_symbol) {
            if (style.transform->determinant() == 0) {
                return;
            }
            context.to_page = context.to_page * about(style.transform_origin, *style.transform);
        }
        context.basis.font_size = style.font_size;
        context.opacity *= style.opacity;
        warn_of_effects(element, style);

        if (is_shape(element.tag)) {
            visit_shape(element, style, context);
        } else if (element.tag == Tag::use) {
            visit_use(element, style, context);
        } else if (element.tag == Tag::svg || is_symbol) {
            visit_viewport(element, style, context, use);
        } else if (is_container(element.tag)) {
            enter_layer(element, context);
            visit_children(element, style, context);
        } else if (style.is_visible) {
            warnings_.add(element.tag == Tag::text    ? "text is left out; convert it to paths"
                          : element.tag == Tag::image ? "images are left out"
                                                      : "foreign objects are left out",
                          element.where());
        }
    }

    void visit_children(const Element& element, const Style& style, const Inherited& context) {
        const bool takes_one = element.tag == Tag::switch_group;
        for (const Element* child = element.first_child(); child != element.after();
             child = child->after()) {
            if (is_rendered(child->tag)) {
                visit(*child, style, context);
                if (takes_one && passes_conditions(*child)) {
                    return;
                }
            }
        }
    }

    // A copy is drawn by the pen of the layer that it is put in, and a sublayer by its parent's
    // unless it has a number.
    void enter_layer(const Element& element, Inherited& context) const {
        if (element.layer != 0 && !context.is_copy &&
            (context.layer == 0 || leading_number(document_.layers()[element.layer - 1].label))) {
            context.layer = element.layer;
        }
    }

    void visit_use(const Element& element, const Style& style, Inherited context) {
        const std::string_view reference = document_.href(element);
        const Element* const target = document_.find(reference);
        if (target == nullptr) {
            const bool is_local = reference.empty() || reference.starts_with('#');
            warnings_.add(is_local ? "<use> of a missing element is left out" : external_file,
                          element.where());
            return;
        }
        const LengthAttributes use{element, context.basis, warnings_};
        const Position offset{use.get("x", Axis::x), use.get("y", Axis::y)};
        context.to_page = context.to_page * Affine::translation(offset);
        context.is_copy = true;
        if (is_rendered(target->tag) || target->tag == Tag::symbol) {
            visit(*target, style, context, &use);
        }
    }

    void visit_viewport(const Element& element, const Style& style, Inherited context,
                        const LengthAttributes* use) {
        Dimensions area = context.basis.viewport;
        if (element.parent() == nullptr) {
            context.basis.root_font_size = style.font_size;
        } else {
            const LengthAttributes own{element, context.basis, warnings_};
            const auto side = [&](const char* name, Axis axis) {
                const std::optional<double> given =
                    use != nullptr ? use->find_size(name, axis) : std::nullopt;
                return given ? *given : own.find_size(name, axis).value_or(own.basis.whole(axis));
            };
            area = {side("width", Axis::x), side("height", Axis::y)};
            const Position corner{own.get("x", Axis::x), own.get("y", Axis::y)};
            context.to_page = context.to_page * Affine::translation(corner);
            if (!style.shows_overflow) {
                const Rect window = window_of(context.to_page, area);
                context.window = window.intersection(context.window.value_or(window));
            }
        }
        if (const std::optional<Viewport> viewport = fit_viewport(element, area, warnings_)) {
            context.to_page = context.to_page * viewport->to_area;
            context.basis.viewport = viewport->size;
            visit_children(element, style, context);
        }
    }

    void visit_shape(const Element& element, const Style& style, const Inherited& context) {
        if (!style.is_visible) {
            return;
        }
        const char* const where = element.where();
        if ((style.has_start_marker || style.has_mid_marker || style.has_end_marker) &&
            element.tag <= Tag::polygon) {
            warnings_.add("markers are left out", where);
        }
        const double stroke_opacity = style.stroke_width > 0 ? style.stroke_opacity : 0;
        const std::optional<CssColour> stroke =
            palette_.colour_of(style.stroke, stroke_opacity * context.opacity, style, where);
        const std::optional<CssColour> fill =
            palette_.colour_of(style.fill, style.fill_opacity * context.opacity, style, where);
        if (!stroke && !fill) {
            return;
        }
        const auto css =
            style.has_css_lengths ? cascade_.declarations() : std::span<const Declaration>();
        read_shape({element, context.basis, warnings_, css}, path_);
        if (path_.empty()) {
            return;
        }
        if (!put_on_page(context.to_page)) {
            warnings_.add("shapes whose coordinates overflow are left out", where);
            return;
        }
        const Rect bounds = path_.bounds();
        if (stroke && style.has_dashes) {
            warnings_.add("dashed strokes are drawn solid", where);
        }
        if (context.window && !context.window->contains(bounds)) {
            warnings_.add("shapes are not clipped to their nested <svg> or <symbol>", where);
        }
        const double scale =
            style.has_fixed_stroke_width ? mm_per_pixel : context.to_page.mean_scale();
        sink_({path_, bounds, stroke, fill, style.stroke_width * scale, style.has_caps,
               context.layer, where});
    }

    // False if a coordinate is not finite.
    bool put_on_page(const Affine& to_page) {
        for (Node& node : path_.nodes()) {
            const Position at = to_page * node.at;
            if (!std::isfinite(at.x) || !std::isfinite(at.y)) {
                return false;
            }
            node.at = {onto_edge(at.x, page_.width), onto_edge(at.y, page_.height)};
        }
        return true;
    }

    void warn_of_effects(const Element& element, const Style& style) {
        const auto warn_if = [&](bool applies, std::string_view message) {
            if (applies) {
                warnings_.add(message, element.where());
            }
        };
        const bool is_root = element.parent() == nullptr;
        warn_if(style.has_clip_path, "clip paths are not applied");
        warn_if(style.has_mask, "masks are not applied");
        warn_if(style.has_filter, "filters are not applied");
        warn_if(style.has_blend_mode, "blend modes are not applied");
        warn_if(style.has_background && is_root, "the background colour is left out");
        warn_if(style.has_css_geometry ||
                    (style.has_css_lengths && element.tag == Tag::svg && !is_root),
                "some geometry that is set in CSS is ignored");
        warn_if(style.transforms_own_box && style.transform, "transform-box is ignored");
    }

    const Document& document_;
    Size page_;
    Warnings& warnings_;
    const FigureSink& sink_;
    Cascade cascade_;
    Palette palette_;
    Path path_;  // kept from one shape to the next for its memory
};

}  // namespace

void walk(const Document& document, const StyleSheet& sheet, Size page, Warnings& warnings,
          const FigureSink& sink) {
    Walk(document, sheet, page, warnings, sink).run();
}

}  // namespace plotd::svg
