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
    const Gradient& shades = gradient(*paint.server, 1);
    if (shades.stops.size() > 1) {
        warnings_.add("gradients are drawn as one colour", where);
    }
    return faded(shades.colour, opacity);
}

Shading Palette::shading_of(const Paint& paint, const Path& path, const LengthBasis& basis) {
    if (paint.server == nullptr || paint.server->tag != Tag::gradient) {
        return {};
    }
    const Gradient& shades = gradient(*paint.server, 1);
    return {shades.stops.size() > 1, shades.least_alpha < 0.95,
            shades.is_shade && shades.least_alpha < faintest_edge &&
                fades_out_within(*paint.server, path, basis)};
}

// Whether a radial gradient has become invisible all along the outline.
bool Palette::fades_out_within(const Element& server, const Path& path, const LengthBasis& basis) {
    const auto text = [&](const char* name) {
        return document_.owner_of(name, server).attribute(name);
    };
    if (server.local_name() != "radialGradient" || text("spreadMethod").starts_with("re")) {
        return false;
    }
    const Rect box = tight_bounds(path);
    const bool is_in_box = text("gradientUnits") != "userSpaceOnUse";
    LengthBasis units = basis;
    units.viewport = is_in_box ? Dimensions{1, 1} : basis.viewport;
    const auto length = [&](const char* name, Axis axis) {
        return parse_length(text(name), axis, units).value_or(units.whole(axis) / 2);
    };
    const double radius = length("r", Axis::diagonal);
    const Affine to_unit_circle =
        inverted((is_in_box ? Affine::onto(box) : Affine{}) *
                 parse_transform(text("gradientTransform"), basis).value_or(Affine{}) *
                 Affine{radius, 0, 0, radius, length("cx", Axis::x), length("cy", Axis::y)});
    const Gradient& shades = gradient(server, 1);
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

double Palette::Gradient::alpha_at(double offset) const {
    const auto next = std::ranges::upper_bound(stops, offset, {}, &Stop::offset);
    if (next == stops.begin() || next == stops.end()) {
        return next == stops.end() ? stops.back().alpha : next->alpha;
    }
    const Stop& last = *std::prev(next);
    return std::lerp(last.alpha, next->alpha,
                     (offset - last.offset) / (next->offset - last.offset));
}

const Palette::Gradient& Palette::gradient(const Element& element, std::size_t depth) {
    // The entry is made first, so that a cycle of references ends at it, with no stops.
    const auto [entry, is_new] = gradients_.try_emplace(&element);
    Gradient& result = entry->second;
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
                {std::clamp(scan_number(offset).value_or(0), least, 1.0), alpha});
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
