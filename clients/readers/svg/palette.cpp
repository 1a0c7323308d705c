#include "plotd/clients/readers/svg/palette.hpp"

#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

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
    const Gradient stops = gradient(*paint.server, 1);
    if (!stops.is_uniform) {
        warnings_.add("gradients are drawn as one colour", where);
    }
    return faded(stops.colour, opacity);
}

Palette::Gradient Palette::gradient(const Element& element, std::size_t depth) {
    // The entry is made first, so that a cycle of references ends at it, with no stops.
    const auto [entry, is_new] = gradients_.try_emplace(&element);
    Gradient& result = entry->second;
    if (!is_new) {
        return result;
    }
    const Style parent = cascade_.style_in_place(element, {});
    std::size_t count = 0;
    // The stops of a mesh lie within its rows and patches.
    for (const Element* stop = element.first_child(); stop != element.after();
         stop = stop->tag == Tag::other ? stop + 1 : stop->after()) {
        if (stop->tag == Tag::stop) {
            const Style style = cascade_.style_of(*stop, parent, {});
            result.is_uniform = ++count == 1;
            const std::optional<CssColour> colour =
                faded(plain_colour(style.stop_colour, style), style.stop_opacity);
            if (colour && (!result.colour || result.colour->is_white())) {
                result.colour = colour;
            }
        }
    }
    if (count == 0) {
        const Element* const model = document_.find(document_.href(element));
        if (model != nullptr && model->tag == Tag::gradient && depth < max_svg_nesting) {
            result = gradient(*model, depth + 1);
        } else {
            warnings_.add("gradients without colours are left out", element.where());
        }
    }
    return result;
}

}  // namespace plotd::svg
