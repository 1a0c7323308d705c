#include "plotd/clients/readers/svg/walk.hpp"

#include <utility>

#include "plotd/clients/readers/svg/shapes.hpp"
#include "plotd/clients/readers/svg/viewport.hpp"
#include "plotd/clients/readers/svg/walker.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace {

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

}  // namespace

void Walker::run() {
    const PageFrame& page = walk_options_.page;
    const Dimensions area{page.root.width / page.pixel, page.root.height / page.pixel};
    Style initial;
    initial.stroke.is_unread = sheet_.has_unread_strokes();
    visit(document_.root(), initial,
          {.to_page = Affine{page.pixel, 0, 0, page.pixel, -page.corner.x, -page.corner.y},
           .basis = {.viewport = area, .root_viewport = area, .inch = page.inch},
           .is_chosen = walk_options_.chosen_layers.empty()});
}

// `use` is the element that this one is the direct target of, if any.
void Walker::visit(const Element& element, const Style& parent, Inherited context,
                   const LengthAttributes* use) {
    references_.enter(element, ++context.depth);
    const bool is_never_plotted = element.layer != 0 && !context.is_copy &&
                                  document_.layers()[element.layer - 1].name.is_never_plotted;
    if (is_never_plotted || !passes_conditions(element)) {
        return;
    }
    const Style style = cascade_.style_of(element, parent, context.basis);
    if (style.keeps_last_frame || document_.has(Tag::animation)) {
        check_animation(element, style, context);
    }
    // In SVG 1.1 neither display nor transform applies to a symbol.
    const bool is_symbol = element.tag == Tag::symbol;
    if ((!style.is_displayed && !is_symbol) || style.opacity == 0) {
        return;
    }
    context.basis = style.basis_within(context.basis);
    context.opacity *= style.opacity;
    if (style.opacity < 1 && !is_shape(element.tag)) {
        context.group = {++faded_groups_, context.opacity};
    }

    // A copy, since the styles of other elements may be worked out before it is read.
    const std::vector<Declaration> css =
        style.has_css_geometry
            ? std::vector(cascade_.declarations().begin(), cascade_.declarations().end())
            : std::vector<Declaration>();
    const LengthAttributes own{element, context.basis, warnings_, css};
    const auto content = [&](const Inherited& probe) { visit_content(own, style, probe, use); };
    if (element.parent() == nullptr) {
        show_background(element, style.background, context);
    }
    if (style.transform && !is_symbol) {
        const Affine transform =
            style.transforms_own_box
                ? transform_in_box(element, parent, context.basis, measure(context, content))
                : about(style.transform_origin, *style.transform);
        if (transform.determinant() == 0) {
            return;
        }
        context.to_page = context.to_page * transform;
    }
    check_effects(element, style, context);
    context.is_see_through |= style.has_blend_mode;
    if (style.filter != nullptr) {
        apply_filter(element, *style.filter, context);
    }
    if (element.tag == Tag::use) {
        context.to_page = context.to_page * Affine::translation(own.point("x", "y"));
    }
    if (element.tag != Tag::svg && !is_symbol) {
        apply_clip_path(element, style, context, std::ref(content));
    }
    content(context);
}

// With transform-box, the origin and percentages refer to the element's own bounds.
Affine Walker::transform_in_box(const Element& element, const Style& parent, LengthBasis basis,
                                Rect box) {
    box = box.is_empty() ? Rect{} : box;
    basis.viewport = {box.width(), box.height()};
    const Style style = cascade_.style_of(element, parent, basis);
    return about(Position{box.left, box.top} + style.transform_origin,
                 style.transform.value_or(Affine{}));
}

// As a rectangle that backs the page.
void Walker::show_background(const Element& root, const CssColour& colour,
                             const Inherited& context) {
    if (colour.alpha > 0 && !colour.is_white()) {
        const Size page = walk_options_.page.size;
        sink_({.path = rectangle({}, {page.width, page.height}),
               .bounds = Rect::of(page),
               .fill = colour,
               .where = root.where(),
               .is_chosen = context.is_chosen});
    }
}

// Of a marker, a mask or a pattern, which inherit from where they stand.
const Style& Walker::style_in_place(const Element& element, const LengthBasis& basis) {
    if (!styles_in_place_.contains(&element)) {
        styles_in_place_[&element] = cascade_.style_in_place(element, basis);
    }
    return styles_in_place_[&element];
}

void Walker::visit_content(const LengthAttributes& own, const Style& style,
                           const Inherited& context, const LengthAttributes* use) {
    const Element& element = own.element;
    if (is_shape(element.tag)) {
        visit_shape(own, style, context);
    } else if (element.tag == Tag::use) {
        visit_use(own, style, context);
    } else if (element.tag == Tag::svg || element.tag == Tag::symbol) {
        visit_viewport(element, style, context, use);
    } else if (is_container(element.tag)) {
        visit_children(element, style, in_layer(element, context));
    } else if (element.tag == Tag::text ||
               (element.tag == Tag::foreign_object && is_label(element))) {
        visit_text(element, style, context);
    } else if (context.mask != nullptr) {
        context.mask->refuse();
    } else if (style.is_visible) {
        leave_out_picture(own, context);
    }
}

void Walker::visit_children(const Element& element, const Style& style, const Inherited& context) {
    const bool takes_one = element.tag == Tag::switch_group;
    for (const Element* child = element.first_child(); child != element.after();
         child = child->after()) {
        // No browser is at hand, so a foreign object gives way to its fallback, unless it is a
        // label.
        const bool gives_way =
            takes_one && child->tag == Tag::foreign_object &&
            std::any_of(child->after(), element.after(),
                        [](const Element& later) { return is_rendered(later.tag); }) &&
            !is_label(*child);
        if (gives_way && passes_conditions(*child)) {
            check_fallback(*child, context);
        }
        if (is_rendered(child->tag) && !gives_way) {
            visit(*child, style, context);
            if (takes_one && passes_conditions(*child)) {
                return;
            }
        }
    }
}

// A copy is drawn by the pen of the layer that it is put in, and a sublayer by its parent's
// unless it has a number.
Inherited Walker::in_layer(const Element& element, Inherited context) const {
    if (element.layer != 0 && !context.is_copy) {
        const bool has_own_pen =
            context.layer == 0 || document_.layers()[element.layer - 1].name.pen;
        context.layer = has_own_pen ? element.layer : context.layer;
        context.is_chosen = context.is_chosen || walk_options_.chosen_layers[element.layer - 1];
        const std::uint32_t parent = std::exchange(context.innermost_layer, element.layer);
        if (walk_options_.on_layer && context.measured == nullptr) {
            walk_options_.on_layer(element.layer, parent, context.is_chosen);
        }
    }
    return context;
}

void Walker::visit_use(const LengthAttributes& use, const Style& style, Inherited context) {
    const Element& element = use.element;
    const std::string_view reference = document_.href(element);
    const Element* const target = document_.find(reference);
    if (target == nullptr) {
        if (reference.empty() || reference.starts_with('#')) {
            warnings_.add("<use> of a missing element is left out", element.where());
        } else if (style.is_visible && is_seen({}, context)) {
            warnings_.add_loss("shapes that <use> takes from other files are left out",
                               element.where());
        }
        return;
    }
    if (target <= &element && &element < target->after()) {
        return warnings_.add(circular_reference, element.where());
    }
    context.is_copy = true;
    if (is_rendered(target->tag) || target->tag == Tag::symbol) {
        references_.through(element, [&] { visit(*target, style, context, &use); });
    }
}

void Walker::visit_viewport(const Element& element, const Style& style, Inherited context,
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
        context.to_page = context.to_page * Affine::translation(own.point("x", "y"));
        if (!style.shows_overflow) {
            clip_to_viewport(context, area);
        }
    }
    if (const std::optional<Viewport> viewport = fit_viewport(element, area, warnings_)) {
        context.to_page = context.to_page * viewport->to_area;
        context.basis.viewport = viewport->size;
        apply_clip_path(element, style, context,
                        [&](const Inherited& probe) { visit_children(element, style, probe); });
        visit_children(element, style, context);
    }
}

void Walker::visit_shape(const LengthAttributes& shape, const Style& style,
                         const Inherited& context) {
    if (!style.is_visible && context.measured == nullptr) {
        return;
    }
    read_shape(shape, path_);
    if (path_.empty() && context.measured == nullptr && shape.element.tag >= Tag::circle) {
        warnings_.add("circles of radius 0 are invisible, and are left out", shape.element.where());
    }
    const bool has_markers = (style.start_marker != nullptr || style.mid_marker != nullptr ||
                              style.end_marker != nullptr) &&
                             shape.element.tag <= Tag::polygon && context.measured == nullptr;
    const std::vector<MarkerPlace> places =
        has_markers ? marker_places(path_) : std::vector<MarkerPlace>();
    show(shape.element, style, context);
    for (std::size_t i = 0; i < places.size(); ++i) {
        const Element* const marker =
            i == 0 ? style.start_marker
                   : (i + 1 == places.size() ? style.end_marker : style.mid_marker);
        if (marker != nullptr) {
            references_.through(*marker,
                                [&] { visit_marker(*marker, places[i], i == 0, style, context); });
        }
    }
}

void Walker::visit_marker(const Element& marker, const MarkerPlace& place, bool is_start,
                          const Style& marked, Inherited context) {
    references_.enter(marker, context.depth += 4);
    Style style = style_in_place(marker, context.basis);
    style.marked = &marked;
    const LengthAttributes own{marker, context.basis, warnings_};
    const Dimensions area{own.find_size("markerWidth", Axis::x).value_or(3),
                          own.find_size("markerHeight", Axis::y).value_or(3)};
    const std::optional<Viewport> viewport = fit_viewport(marker, area, warnings_);
    if (!viewport) {
        return;
    }
    Scanner orient(marker.attribute("orient"));
    const double degrees =
        orient.rest().starts_with("auto")
            ? place.degrees + (is_start && orient.rest() == "auto-start-reverse" ? 180 : 0)
            : scan_angle(orient).value_or(0);
    const double scale =
        marker.attribute("markerUnits") == "userSpaceOnUse" ? 1 : marked.stroke_width;
    const Position tip = viewport->to_area * own.point("refX", "refY");
    context.to_page = context.to_page * Affine::translation(place.at) * Affine::rotation(degrees) *
                      Affine::scaling(scale, scale) * Affine::translation(Position{} - tip);
    if (!style.shows_overflow) {
        clip_to_viewport(context, area);
    }
    context.to_page = context.to_page * viewport->to_area;
    context.is_copy = true;
    visit_children(marker, style, context);
}

void walk(const Document& document, const StyleSheet& sheet, const WalkOptions& walk_options,
          Warnings& warnings, const FigureSink& sink) {
    Walker(document, sheet, walk_options, warnings, sink).run();
}

}  // namespace plotd::svg
