#include "plotd/clients/readers/svg/palette.hpp"

#include "plotd/clients/readers/svg/transform.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

constexpr double faintest_edge = 0.1;  // the opacity below which a fading fill shows no edge

std::optional<CssColour> faded(std::optional<CssColour> colour, double opacity) {
    if (!colour || colour->alpha * opacity == 0) {
        return std::nullopt;
    }
    return CssColour{colour->colour, colour->alpha * opacity};
}

std::optional<CssColour> plain_colour(const Paint& paint, const Style& style) {
    if (paint.kind == Paint::Kind::none) {
        return std::nullopt;
    }
    return paint.kind == Paint::Kind::colour ? paint.colour : style.current_colour;
}

std::array<double, 6> numbers_of(const Affine& m) {
    return {m.a, m.b, m.c, m.d, m.e, m.f};
}

Affine affine_of(const std::array<double, 6>& m) {
    return {m[0], m[1], m[2], m[3], m[4], m[5]};
}

bool is_grey(Colour colour) {
    const auto [low, high] = std::ranges::minmax(channels_of(colour));
    return high - low < 24;
}

}  // namespace

std::optional<CssColour> Palette::colour_of(const Paint& paint, double opacity, const Style& style,
                                            const char* where) {
    if (paint.server == nullptr || opacity == 0) {
        return faded(plain_colour(paint, style), opacity);
    }
    if (paint.server->tag == Tag::pattern) {
        warnings_.add("patterns on strokes are drawn as one colour", where);
        return faded(plain_colour(paint, style).value_or(CssColour{}), opacity);
    }
    const Ramp& shades = gradient(*paint.server, 1);
    if (shades.stops.size() > 1) {
        warnings_.add("gradients are drawn as one colour", where, Concern::lines);
    }
    return faded(shades.colour, opacity);
}

Shading Palette::shading_of(const Paint& paint, const Path& path, const LengthBasis& basis) {
    if (paint.server == nullptr || paint.server->tag != Tag::gradient) {
        return {};
    }
    const Ramp& shades = gradient(*paint.server, 1);
    return {shades.stops.size() > 1, shades.least_alpha < 0.95,
            shades.is_shade && shades.least_alpha < faintest_edge &&
                fades_out_within(*paint.server, path, basis)};
}

std::optional<Gradient> Palette::gradient_of(const Paint& paint, double opacity, const Path& path,
                                             const LengthBasis& basis, const Affine& to_page) {
    if (paint.server == nullptr || paint.server->tag != Tag::gradient ||
        paint.server->local_name().starts_with("mesh") ||
        gradient(*paint.server, 1).stops.size() < 2) {
        return std::nullopt;
    }
    Gradient placed = in_user_units(*paint.server, path, basis);
    placed.stops = gradient(*paint.server, 1).stops;
    document_.budget().spend(2000 + 100 * (placed.stops.size() + path.nodes().size()));
    std::ranges::for_each(
        placed.stops, [&](Stop& stop) { stop.opacity = std::min(1.0, stop.opacity * opacity); });
    placed.placement = numbers_of(to_page * affine_of(placed.placement));
    const auto is_finite = [](double number) { return std::isfinite(number); };
    return std::ranges::all_of(placed.placement, is_finite) &&
                   std::ranges::all_of(placed.focus, is_finite)
               ? std::optional(placed)
               : std::nullopt;
}

// Without its stops.
Gradient Palette::in_user_units(const Element& server, const Path& path, const LengthBasis& basis) {
    const auto text = [&](const char* name) {
        return document_.owner_of(name, server).attribute(name);
    };
    const bool is_in_box = text("gradientUnits") != "userSpaceOnUse";
    LengthBasis units = basis;
    units.viewport = is_in_box ? Dimensions{1, 1} : basis.viewport;
    const auto length = [&](const char* name, Axis axis, double otherwise) {
        return parse_length(text(name), axis, units).value_or(otherwise);
    };
    Gradient result{.is_radial = server.local_name() == "radialGradient"};
    if (text("spreadMethod").starts_with("re")) {
        result.spread =
            text("spreadMethod") == "repeat" ? Gradient::Spread::repeat : Gradient::Spread::reflect;
    }
    Affine own;
    if (result.is_radial) {
        const double radius = length("r", Axis::diagonal, units.whole(Axis::diagonal) / 2);
        const double x = length("cx", Axis::x, units.whole(Axis::x) / 2);
        const double y = length("cy", Axis::y, units.whole(Axis::y) / 2);
        own = {radius, 0, 0, radius, x, y};
        if (radius > 0) {
            result.focus = {(length("fx", Axis::x, x) - x) / radius,
                            (length("fy", Axis::y, y) - y) / radius,
                            length("fr", Axis::diagonal, 0) / radius};
        }
    } else {
        const Position start{length("x1", Axis::x, 0), length("y1", Axis::y, 0)};
        const Position way =
            Position{length("x2", Axis::x, units.whole(Axis::x)), length("y2", Axis::y, 0)} - start;
        own = {way.x, way.y, -way.y, way.x, start.x, start.y};
    }
    result.placement =
        numbers_of((is_in_box ? Affine::onto(tight_bounds(path)) : Affine{}) *
                   parse_transform(text("gradientTransform"), basis).value_or(Affine{}) * own);
    return result;
}

// Whether a radial gradient has become invisible all along the outline.
bool Palette::fades_out_within(const Element& server, const Path& path, const LengthBasis& basis) {
    const Gradient form = in_user_units(server, path, basis);
    if (!form.is_radial || form.spread != Gradient::Spread::pad) {
        return false;
    }
    const Rect box = tight_bounds(path);
    const Affine to_unit_circle = inverted(affine_of(form.placement));
    const Ramp& shades = gradient(server, 1);
    bool fades = true;
    std::vector<PagePoint> points;
    path.for_each_subpath([&](Subpath subpath) {
        constexpr int samples = 8;  // on each side
        flatten(subpath, 1e-3 * (box.width() + box.height()) + 1e-300, points);
        document_.budget().spend(500 + 100 * points.size());
        for (std::size_t i = 0; fades && i < points.size() * samples; ++i) {
            const PagePoint point =
                between(points[i / samples], points[(i / samples + 1) % points.size()],
                        static_cast<double>(i % samples) / samples);
            const Position at = to_unit_circle * Position{point.x, point.y};
            fades = shades.alpha_at(std::hypot(at.x, at.y)) < faintest_edge;
        }
    });
    return fades;
}

double Palette::Ramp::alpha_at(double offset) const {
    const auto next = std::ranges::upper_bound(stops, offset, {}, &Stop::offset);
    if (next == stops.begin() || next == stops.end()) {
        return next == stops.end() ? stops.back().opacity : next->opacity;
    }
    const Stop& last = *std::prev(next);
    return std::lerp(last.opacity, next->opacity,
                     (offset - last.offset) / (next->offset - last.offset));
}

const Palette::Ramp& Palette::gradient(const Element& element, std::size_t depth) {
    // The entry is made first, so that a cycle of references ends at it, with no stops.
    const auto [entry, is_new] = gradients_.try_emplace(&element);
    Ramp& result = entry->second;
    if (!is_new) {
        return result;
    }
    const Style parent = cascade_.style_in_place(element, {});
    // The stops of a mesh lie within its rows and patches.
    for (const Element* stop = element.first_child(); stop != element.after();
         stop = stop->tag == Tag::other ? stop + 1 : stop->after()) {
        if (stop->tag == Tag::stop) {
            const Style style = cascade_.style_of(*stop, parent, {});
            const std::optional<CssColour> colour =
                faded(plain_colour(style.stop_colour, style), style.stop_opacity);
            Scanner offset(stop->attribute("offset"));
            const double least = result.stops.empty() ? 0 : result.stops.back().offset;
            const double alpha = colour ? colour->alpha : 0;
            result.stops.push_back(
                {std::clamp(scan_number(offset).value_or(0), least, 1.0),
                 plain_colour(style.stop_colour, style).value_or(CssColour{}).colour, alpha});
            result.least_alpha = std::min(result.least_alpha, alpha);
            result.is_shade = result.is_shade && (alpha < 0.6 || is_grey(colour->colour));
            if (colour && (!result.colour || result.colour->is_white())) {
                result.colour = colour;
            }
        }
    }
    if (result.stops.empty()) {
        const Element* const model = document_.find(document_.href(element));
        if (model != nullptr && model->tag == Tag::gradient && depth < max_svg_nesting) {
            result = gradient(*model, depth + 1);
            document_.budget().keep(result.stops.size() * sizeof(Stop));
        } else {
            warnings_.add("gradients without colours are left out", element.where());
        }
    }
    return result;
}

}  // namespace plotd::svg
