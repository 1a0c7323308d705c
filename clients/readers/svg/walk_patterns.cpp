// The part of a walk that lays the tiles of a <pattern> over a shape.

#include <utility>

#include "plotd/clients/readers/svg/transform.hpp"
#include "plotd/clients/readers/svg/viewport.hpp"
#include "plotd/clients/readers/svg/walker.hpp"

namespace plotd::svg {
namespace {

struct Tiling {
    const Element* content = nullptr;  // the pattern that has the children
    Affine to_user;                    // from the first tile, whose corner is at 0,0
    Dimensions size;
    Affine to_tile;  // from the content's units
    std::int64_t columns = 0;
    std::int64_t rows = 0;
};

// `box` is the shape's bounds in its user units. Nothing if the numbers overflow.
std::optional<Tiling> tiling_of(const Element& pattern, const Document& document, const Rect& box,
                                const LengthBasis& basis, Warnings& warnings) {
    const auto owner = [&](const char* name) -> const Element& {
        return document.owner_of(name, pattern);
    };
    const auto text = [&](const char* name) { return owner(name).attribute(name); };
    const bool is_in_box = text("patternUnits") != "userSpaceOnUse";
    LengthBasis units = basis;
    units.viewport = is_in_box ? Dimensions{1, 1} : basis.viewport;
    const auto length = [&](const char* name, Axis axis) {
        const double scale = axis == Axis::x ? box.width() : box.height();
        return LengthAttributes{owner(name), units, warnings}.get(name, axis) *
               (is_in_box ? scale : 1);
    };
    Tiling tiling{
        &document.first_that(pattern, [](const Element& link) { return link.descendants != 0; })};
    tiling.size = {length("width", Axis::x), length("height", Axis::y)};
    const Position corner{length("x", Axis::x) + (is_in_box ? box.left : 0),
                          length("y", Axis::y) + (is_in_box ? box.top : 0)};
    const Affine to_user = parse_transform(text("patternTransform"), basis).value_or(Affine{}) *
                           Affine::translation(corner);
    const std::optional<Viewport> viewport = fit_viewport(owner("viewBox"), tiling.size, warnings);
    if (!viewport || !(tiling.size.width > 0 && tiling.size.height > 0) ||
        to_user.determinant() == 0) {
        return tiling;
    }
    tiling.to_tile = text("viewBox").empty() && text("patternContentUnits") == "objectBoundingBox"
                         ? Affine::scaling(box.width(), box.height())
                         : viewport->to_area;
    const Rect area = bounds_after(inverted(to_user), box);
    const Rect tiles{std::floor(area.left / tiling.size.width),
                     std::floor(area.top / tiling.size.height),
                     std::floor(area.right / tiling.size.width) + 1,
                     std::floor(area.bottom / tiling.size.height) + 1};
    if (!tiles.has_area()) {
        return std::nullopt;
    }
    document.budget().spend_about(64 * tiles.width() * tiles.height());
    tiling.to_user = to_user * Affine::translation({tiles.left * tiling.size.width,
                                                    tiles.top * tiling.size.height});
    tiling.columns = static_cast<std::int64_t>(tiles.width());
    tiling.rows = static_cast<std::int64_t>(tiles.height());
    return tiling;
}

}  // namespace

// Draws what the pattern holds within path_, which it leaves as it was. False if it cannot.
bool Walker::tile_over(const Element& element, const Style& style, Inherited context,
                       bool is_stroked) {
    references_.spend(element, 1000 + 2 * sizeof(Node) * path_.nodes().size());
    const std::optional<Tiling> tiling =
        tiling_of(*style.fill.server, document_, tight_bounds(path_), context.basis, warnings_);
    Path shape = path_;
    if (!tiling || !put_on_page(shape, context.to_page)) {
        return false;
    }
    Path kept = std::move(path_);
    // A rectangle that fills the tile is the shape's own colour, and no grid.
    bool has_ground = false;
    const auto show_ground = [&, outside = context](const CssColour& colour) {
        if (!std::exchange(has_ground, true)) {
            sink_({.path = shape,
                   .bounds = shape.bounds(),
                   .fill = colour,
                   .layer = outside.layer,
                   .where = element.where(),
                   .rule = style.fill_rule,
                   .clip = outside.clip,
                   .innermost_layer = outside.innermost_layer,
                   .is_chosen = outside.is_chosen,
                   .is_stroked_later = is_stroked,
                   .audience = outside.audience});
        }
    };
    context.clip = std::make_shared<ClipPath>(ClipPath{{{shape, style.fill_rule}}, context.clip});
    context.opacity *= style.fill_opacity;
    context.is_copy = true;
    context.is_single_line = false;
    context.depth += 8;
    const Element& content = *tiling->content;
    const auto visit_tile = [&](Position corner) {
        references_.enter(content, context.depth);
        Inherited inner = context;
        inner.to_page = context.to_page * tiling->to_user * Affine::translation(corner);
        clip_to_viewport(inner, tiling->size);
        const Tile tile{inner.clip->parts.front().path.nodes(), std::ref(show_ground)};
        inner.tile = &tile;
        inner.to_page = inner.to_page * tiling->to_tile;
        visit_children(content, style_in_place(content, inner.basis), inner);
    };
    references_.through(content, [&] {
        for (std::int64_t row = 0; row < tiling->rows; ++row) {
            for (std::int64_t column = 0; column < tiling->columns; ++column) {
                visit_tile({static_cast<double>(column) * tiling->size.width,
                            static_cast<double>(row) * tiling->size.height});
            }
        }
    });
    path_ = std::move(kept);
    return true;
}

}  // namespace plotd::svg
