// The part of a walk that puts a shape or a text on the page, with its paints, and passes it on.

#include <utility>

#include "plotd/clients/readers/kit/dasher.hpp"
#include "plotd/clients/readers/svg/html_label.hpp"
#include "plotd/clients/readers/svg/walker.hpp"

namespace plotd::svg {
namespace {

// Rounding, ours or the file's, can put a frame just outside the page, where it would be clipped.
constexpr double edge_tolerance = 0.001;  // mm

double onto_edge(double coordinate, double extent, double rounding) {
    const double inside = std::clamp(coordinate, 0.0, extent);
    const double tolerance = edge_tolerance + (coordinate > extent ? rounding : 0);
    return std::abs(inside - coordinate) <= tolerance ? inside : coordinate;
}

// True for a polygon of few corners that has the whole tile on one side of all its edges. Bounds
// cannot tell this: a triangle or a diamond may have the same bounds as its tile.
bool fills_tile(const Path& path, const Tile& tile) {
    const std::span<const Node> nodes = path.nodes();
    const auto ends_line = [](const Node& node) {
        return node.role == Role::end || node.role == Role::close;
    };
    if (nodes.size() > 6 || !std::ranges::all_of(nodes.subspan(1), ends_line)) {
        return false;
    }
    bool has_left = false;
    bool has_right = false;
    Position from = nodes.back().at;
    for (const Node& node : nodes) {
        const Position edge = node.at - from;
        const double margin = edge_tolerance * (std::abs(edge.x) + std::abs(edge.y));
        for (const Node& corner : tile.outline) {
            const double side = cross(edge, corner.at - from);
            has_left |= side < -margin;
            has_right |= side > margin;
        }
        from = node.at;
    }
    return has_left != has_right;
}

// A blur that is wide for its shape lets what lies beneath show through. If it is wide for the page
// too, or the shape is a pale shadow, no edge is left.
void apply_blur(double blur, Size page, Figure& figure) {
    const double side = std::max(page.width, page.height);
    const bool is_cloud = blur > std::min(figure.bounds.width(), figure.bounds.height()) / 10;
    figure.shading.is_see_through |= is_cloud;
    figure.shading.has_no_edge |=
        (is_cloud && blur > side / 100) || (figure.fill->alpha < 0.6 && blur > side / 300);
}

// Drops the points of polylines that bend them by less than about the tolerance. The first and the
// last piece of each stay.
Path thinned_out(const Path& polylines, double tolerance) {
    Path thinned;
    polylines.for_each_subpath([&](Subpath line) {
        thinned.move(line.front().at);
        for (std::size_t i = 1, kept = 0; i < line.size(); ++i) {
            if (i > 1 && i + 2 < line.size()) {
                const Position chord = line[i + 1].at - line[kept].at;
                const auto strays = [&](std::size_t node) {
                    return std::abs(cross(chord, line[node].at - line[kept].at)) >=
                           tolerance * std::hypot(chord.x, chord.y);
                };
                if (!strays(i) && !strays((kept + i + 1) / 2)) {
                    continue;
                }
            }
            thinned.line(line[i].at);
            kept = i;
        }
    });
    return thinned;
}

// A transform that stretches unevenly does so to the stroke's width too.
StrokeShape stroke_shape_of(const Style& style, const Affine& to_page) {
    StrokeShape shape{style.cap, style.join, style.mitre_limit};
    const double scale = to_page.mean_scale();
    const std::array nib{to_page.a / scale, to_page.b / scale, to_page.c / scale,
                         to_page.d / scale};
    const double unevenness =
        std::hypot(std::hypot(nib[0], nib[1]), std::hypot(nib[2], nib[3])) - std::numbers::sqrt2;
    if (!style.has_fixed_stroke_width && unevenness > 1e-9 && std::isfinite(unevenness)) {
        shape.nib = nib;
    }
    return shape;
}

}  // namespace

bool Walker::is_label(const Element& foreign_object) {
    references_.enter_inner(foreign_object);
    return is_html_label(foreign_object, cascade_);
}

// A label on a line has a background, which keeps the line out of its words.
void Walker::show_label_grounds(const Element& label, std::span<const TextRun> runs,
                                const Inherited& context) {
    for (const auto& [look, path] : runs) {
        if (look.background.alpha > 0 && look.is_visible && !path.empty()) {
            const Rect box = path.bounds().grown(look.font_size / 5);
            Style ground;
            ground.fill.colour = look.background;
            path_ = rectangle({box.left, box.top}, {box.right, box.bottom});
            show(label, ground, context);
        }
    }
}

// A mask or a measurement takes the text once.
void Walker::visit_text(const Element& element, const Style& style, const Inherited& context) {
    references_.enter_inner(element);
    if (!walk_options_.own_fonts || context.mask != nullptr || context.measured != nullptr) {
        return show_text(element, style, context, *walk_options_.typeface);
    }
    Typeface* const own_fonts = walk_options_.own_fonts();
    if (own_fonts == nullptr) {
        warnings_.add(
            "text is drawn in single strokes, as this computer has no font; install one, such as "
            "fonts-dejavu-core",
            element.where(), Concern::looks, is_seen({}, context));
        return show_text(element, style, context, *walk_options_.typeface);
    }
    Inherited one_view = context;
    one_view.audience = Concern::lines;
    show_text(element, style, one_view, *walk_options_.typeface);
    one_view.audience = Concern::looks;
    show_text(element, style, one_view, *own_fonts);
}

// In a stroke font, letters are drawn in the colour that they would be filled with.
void Walker::show_text(const Element& element, const Style& style, Inherited context,
                       Typeface& typeface) {
    Warnings of_text;
    const TextTools tools{document_, cascade_, typeface, of_text, text_paths_};
    std::vector<TextRun> runs = set_text(element, style, context.basis, tools);
    if (of_text.has_losses() && !is_text_seen(element, runs, context)) {
        of_text.drop_losses();
    }
    warnings_.add_all(of_text, context.audience);
    if (element.tag == Tag::foreign_object) {
        show_label_grounds(element, runs, context);
    }
    context.is_single_line = !typeface.is_outline();
    for (auto& [look, path] : runs) {
        if (context.is_single_line) {
            if (look.fill.kind != Paint::Kind::none || look.fill.server != nullptr) {
                look.stroke = std::exchange(look.fill, {});
                look.stroke_opacity = look.fill_opacity;
            }
            look.stroke_width = look.font_size / 14;
            look.dashes = nullptr;
            look.cap = StrokeShape::Cap::round;
        }
        path_ = std::move(path);
        if (look.is_visible) {
            show(element, look, context);
        }
    }
}

// Passes on path_, which is in user units.
void Walker::show(const Element& element, const Style& style, const Inherited& context) {
    const char* const where = element.where();
    if (path_.empty()) {
        return;
    }
    // Measuring cuts curves into pieces.
    references_.spend(element, path_.nodes().size() * (context.measured != nullptr ? 64 : 8));
    if (context.measured != nullptr) {
        *context.measured = path_.transform(context.to_page)
                                ? context.measured->united(tight_bounds(path_))
                                : *context.measured;
        return;
    }
    if (context.mask != nullptr && style.fill.server != nullptr &&
        style.fill.server->tag == Tag::pattern) {
        return context.mask->refuse();
    }
    const double stroke_opacity = style.stroke_width > 0 ? style.stroke_opacity : 0;
    const std::optional<CssColour> stroke =
        palette_.colour_of(style.stroke, stroke_opacity * context.opacity, style, where);
    const bool is_tiled = style.fill.server != nullptr && style.fill.server->tag == Tag::pattern &&
                          style.fill_opacity > 0 &&
                          tile_over(element, style, context, stroke.has_value());
    // Icons mark their bounds with a fill that is all but invisible.
    const double fill_opacity = style.fill_opacity * context.opacity;
    const std::optional<CssColour> fill =
        is_tiled || fill_opacity <= 0.01
            ? std::nullopt
            : palette_.colour_of(style.fill, fill_opacity, style, where);
    if (!stroke && !is_tiled && context.mask == nullptr) {
        check_unread_paint(element, style, fill.has_value(), context);
    }
    if (!stroke && !fill) {
        return;
    }
    const Shading shading =
        fill ? palette_.shading_of(style.fill, path_, context.basis) : Shading{};
    const auto gradient_of = [&](const Paint& paint, bool shows, double opacity) {
        return shows ? palette_.gradient_of(paint, opacity, path_, context.basis, context.to_page)
                     : std::nullopt;
    };
    const std::optional<Gradient> fill_gradient =
        gradient_of(style.fill, fill.has_value(), fill_opacity);
    const std::optional<Gradient> stroke_gradient =
        gradient_of(style.stroke, stroke.has_value(), stroke_opacity * context.opacity);
    const bool has_dashes = stroke && style.dashes && make_dashes(element, style, context);
    if (!put_on_page(path_, context.to_page) ||
        (has_dashes && !put_on_page(dashes_, context.to_page))) {
        return warnings_.add("shapes whose coordinates overflow are left out", where);
    }
    const double scale = style.has_fixed_stroke_width ? mm_per_pixel : context.to_page.mean_scale();
    Figure figure{.path = path_,
                  .bounds = path_.bounds(),
                  .stroke = stroke,
                  .fill = fill,
                  .stroke_width = style.stroke_width * scale,
                  .stroke_shape = stroke ? stroke_shape_of(style, context.to_page) : StrokeShape{},
                  .layer = context.layer,
                  .where = where,
                  .rule = style.fill_rule,
                  .dashes = has_dashes ? &dashes_ : nullptr,
                  .clip = context.clip,
                  .innermost_layer = context.innermost_layer,
                  .is_chosen = context.is_chosen,
                  .shading = shading,
                  .group = context.group,
                  .fill_gradient = fill_gradient ? &*fill_gradient : nullptr,
                  .stroke_gradient = stroke_gradient ? &*stroke_gradient : nullptr,
                  .is_stroke_first = style.is_stroke_first,
                  .is_single_line = context.is_single_line,
                  .audience = context.audience};
    figure.shading.is_see_through |= context.is_see_through;
    if (fill && context.blur > 0) {
        apply_blur(context.blur, walk_options_.page.size, figure);
    }
    if (context.mask != nullptr) {
        references_.keep_region(path_.nodes().size());
        context.mask->add(figure);
    } else if (context.tile != nullptr && !stroke && fills_tile(path_, *context.tile)) {
        context.tile->show_ground(*fill);
    } else {
        sink_(figure);
    }
}

// Cuts path_ into dashes_, both in user units. False if the pattern's numbers overflow, or if it is
// so fine that a viewer shows a solid line.
bool Walker::make_dashes(const Element& element, const Style& style, const Inherited& context) {
    constexpr double tolerance_mm = 0.005;
    constexpr double most_dashes_told_apart = 10;  // within the tolerance
    const double tolerance = tolerance_mm / context.to_page.mean_scale();
    // The end of a wide dash shows the direction of the piece that it lies on.
    const bool is_wide = style.stroke_width * context.to_page.mean_scale() > 0.5 &&
                         style.cap != StrokeShape::Cap::round;
    const double fine_tolerance = is_wide ? tolerance / 150 : tolerance;
    const Budget& budget = document_.budget();
    std::vector<PagePoint> points;
    double length = 0;
    path_.for_each_subpath([&](Subpath subpath) {
        flatten(subpath, fine_tolerance, points);
        for (std::size_t i = 1; i < points.size(); ++i) {
            length += distance(points[i - 1], points[i]);
        }
        budget.spend(2 * sizeof(PagePoint) * points.size() + style.dashes->size());
    });
    const double own_length =
        Scanner(element.node.attribute("pathLength").value()).number().value_or(0);
    const double scale = own_length > 0 && length > 0 ? length / own_length : 1;
    std::vector<double> lengths = *style.dashes;
    std::ranges::for_each(lengths, [&](double& part) { part *= scale; });
    Dasher dasher(std::move(lengths));
    if (!std::isfinite(length) || dasher.dashes_in(tolerance) > most_dashes_told_apart ||
        !std::isfinite(style.dash_offset * scale)) {
        return false;
    }
    // Two nodes a dash, in an array that takes twice its size while it grows.
    budget.spend_about(dasher.dashes_in(length) * 4 * sizeof(Node));
    dashes_.clear();
    path_.for_each_subpath([&](Subpath subpath) {
        flatten(subpath, fine_tolerance, points);
        dasher.restart(style.dash_offset * scale);
        for (std::size_t i = 1; i < points.size(); ++i) {
            dasher.line(points[i - 1], points[i], [&](Action action, PagePoint p) {
                if (action == Action::move) {
                    dashes_.move({p.x, p.y});
                } else {
                    dashes_.line({p.x, p.y});
                }
            });
        }
    });
    if (is_wide) {
        dashes_ = thinned_out(dashes_, tolerance / 3);
    }
    return true;
}

// False if a coordinate is not finite.
bool Walker::put_on_page(Path& path, const Affine& to_page) const {
    const bool is_finite = path.transform(to_page);
    const PageFrame& page = walk_options_.page;
    for (Node& node : path.nodes()) {
        node.at = {onto_edge(node.at.x, page.size.width, page.rounding),
                   onto_edge(node.at.y, page.size.height, page.rounding)};
    }
    return is_finite;
}

}  // namespace plotd::svg
