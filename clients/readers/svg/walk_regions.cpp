// The part of a walk that confines what is drawn to a region: clips, masks and the tiles of
// patterns.

#include <utility>

#include "plotd/clients/readers/svg/css_shapes.hpp"
#include "plotd/clients/readers/svg/walker.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace {

// A mask shows nothing outside its x, y, width and height. By default these are fractions of `box`,
// the bounds of what is masked, and reach a tenth beyond it.
void clip_to_mask_region(Inherited& masked, const Element& mask, const Rect& box,
                         Warnings& warnings) {
    const bool is_in_box = mask.attribute("maskUnits") != "userSpaceOnUse";
    LengthBasis units = masked.basis;
    units.viewport = is_in_box ? Dimensions{1, 1} : units.viewport;
    const LengthAttributes own{mask, units, warnings};
    const Position corner{own.find("x", Axis::x).value_or(-0.1 * units.viewport.width),
                          own.find("y", Axis::y).value_or(-0.1 * units.viewport.height)};
    const Dimensions size{own.find_size("width", Axis::x).value_or(1.2 * units.viewport.width),
                          own.find_size("height", Axis::y).value_or(1.2 * units.viewport.height)};
    if (size.width == 0 || size.height == 0 || (is_in_box && !box.has_area())) {
        if (!box.is_empty()) {
            warnings.add("shapes whose mask has a region of no area are left out", mask.where());
        }
        masked.clip = std::make_shared<ClipPath>(ClipPath{{}, masked.clip});
        return;
    }
    const Affine to_user = is_in_box ? Affine::onto(box) : Affine{};
    Inherited region = masked;
    region.to_page = masked.to_page * to_user * Affine::translation(corner);
    clip_to_viewport(region, size);
    masked.clip = region.clip;
}

}  // namespace

void clip_to_viewport(Inherited& context, Dimensions area) {
    Path window = rectangle({}, {area.width, area.height});
    if (window.transform(context.to_page)) {
        context.clip = std::make_shared<ClipPath>(
            ClipPath{{{std::move(window), FillRule::nonzero}}, context.clip});
    }
}

Rect measure(const Inherited& context, const std::function<void(const Inherited&)>& content) {
    Rect bounds = Rect::none();
    content({.basis = context.basis, .depth = context.depth, .measured = &bounds});
    return bounds;
}

// `content` goes through what is clipped, in case its bounds are needed.
void Walker::apply_clip_path(const Element& element, const Style& style, Inherited& context,
                             const std::function<void(const Inherited&)>& content) {
    if (context.measured != nullptr) {
        return;
    }
    const auto bounds = [&] { return measure(context, content); };
    if (style.clip_path != nullptr) {
        context.clip =
            clip_paths_.read(*style.clip_path,
                             {context.to_page, context.basis, bounds, context.depth}, context.clip);
    }
    if (!style.clip_shape.empty()) {
        std::optional<ClipPath::Part> part =
            read_css_shape(style.clip_shape, bounds(), context.basis);
        if (part && part->path.transform(context.to_page)) {
            context.clip = std::make_shared<ClipPath>(ClipPath{{std::move(*part)}, context.clip});
        } else if (is_seen({}, context)) {
            warnings_.add_loss("CSS shapes that cannot be read do not clip", element.where());
        }
    }
    if (style.mask != nullptr) {
        references_.through(*style.mask, [&] { apply_mask(*style.mask, context, bounds); });
    }
}

void Walker::apply_mask(const Element& mask, Inherited& masked,
                        const std::function<Rect()>& measure) {
    references_.enter(mask, masked.depth);
    references_.keep_region(5);  // its frame
    const Style& style = style_in_place(mask, masked.basis);
    MaskShapes shapes(style.masks_by_alpha);
    Inherited context{.to_page = masked.to_page,
                      .basis = masked.basis,
                      .is_copy = true,
                      .is_chosen = masked.is_chosen,
                      .depth = masked.depth + 4,
                      .mask = &shapes};
    const Rect box = measure();
    if (mask.attribute("maskContentUnits") == "objectBoundingBox") {
        context.to_page = context.to_page * Affine::onto(box);
    }
    visit_children(mask, style, context);
    clip_to_mask_region(masked, mask, box, warnings_);
    if (std::optional<ClipPath> clip = shapes.clip_within(masked.clip)) {
        masked.clip = std::make_shared<ClipPath>(std::move(*clip));
        masked.is_see_through |= shapes.is_soft();
    } else if (is_seen(rectangle({box.left, box.top}, {box.right, box.bottom}), masked)) {
        warnings_.add_loss(
            "masks that hold strokes, text or images, or are inverted, are not applied",
            mask.where());
    }
}

// Draws what the pattern holds within path_, which it leaves as it was. False if it cannot.
bool Walker::tile_over(const Element& element, const Style& style, Inherited context,
                       bool is_stroked) {
    references_.spend(element, 1000 + 2 * sizeof(Node) * path_.nodes().size());
    const std::optional<Tiling> tiling =
        tiling_of(*style.fill.server, document_, tight_bounds(path_), context.basis,
                  references_.budget(), warnings_);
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
                   .is_stroked_later = is_stroked});
        }
    };
    context.clip = std::make_shared<ClipPath>(ClipPath{{{shape, style.fill_rule}}, context.clip});
    context.opacity *= style.fill_opacity;
    context.is_copy = true;
    context.depth += 8;
    references_.through(*tiling->content, [&] {
        for (std::int64_t row = 0; row < tiling->rows; ++row) {
            for (std::int64_t column = 0; column < tiling->columns; ++column) {
                Tile tile{.show_ground = std::ref(show_ground)};
                visit_tile(*tiling,
                           {static_cast<double>(column) * tiling->size.width,
                            static_cast<double>(row) * tiling->size.height},
                           tile, context);
            }
        }
    });
    path_ = std::move(kept);
    return true;
}

void Walker::visit_tile(const Tiling& tiling, Position corner, Tile& tile, Inherited context) {
    references_.enter(*tiling.content, context.depth);
    context.to_page = context.to_page * tiling.to_user * Affine::translation(corner);
    clip_to_viewport(context, tiling.size);
    tile.outline = context.clip->parts.front().path.nodes();
    context.tile = &tile;
    context.to_page = context.to_page * tiling.to_tile;
    visit_children(*tiling.content, style_in_place(*tiling.content, context.basis), context);
}

}  // namespace plotd::svg
