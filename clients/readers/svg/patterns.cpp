#include "plotd/clients/readers/svg/patterns.hpp"

#include "plotd/clients/readers/svg/transform.hpp"
#include "plotd/clients/readers/svg/viewport.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {

std::optional<Tiling> tiling_of(const Element& pattern, const Document& document, const Rect& box,
                                const LengthBasis& basis, const Budget& budget,
                                Warnings& warnings) {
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
    budget.spend_about(64 * tiles.width() * tiles.height());
    tiling.to_user = to_user * Affine::translation({tiles.left * tiling.size.width,
                                                    tiles.top * tiling.size.height});
    tiling.columns = static_cast<std::int64_t>(tiles.width());
    tiling.rows = static_cast<std::int64_t>(tiles.height());
    return tiling;
}

}  // namespace plotd::svg
