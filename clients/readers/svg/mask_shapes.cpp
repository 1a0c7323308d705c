#include "plotd/clients/readers/svg/mask_shapes.hpp"

#include <array>

#include "plotd/clients/readers/svg/scanner.hpp"

namespace plotd::svg {

void MaskShapes::add(const Figure& figure) {
    constexpr std::size_t most_holes = 32;  // each takes a level of the clip stack
    const auto shows = [&](const CssColour& paint) {
        constexpr std::uint32_t nearly_black = 48;
        return goes_by_alpha_ || figure.shading.has_gradient ||
               std::ranges::max(channels_of(paint.colour)) > nearly_black;
    };
    // A stroke that shows or hides like its fill only enlarges the shape a little, and is ignored.
    if (!figure.fill || (figure.stroke && shows(*figure.stroke) != shows(*figure.fill))) {
        return refuse();
    }
    is_soft_ |=
        figure.shading.has_gradient || figure.shading.is_see_through || figure.fill->alpha < 0.95;
    if (shows(*figure.fill)) {
        is_soft_ |= !goes_by_alpha_ && (figure.fill->colour.rgb >> 8 & 255) < 240;
        shown_.parts.push_back({figure.path, figure.rule, figure.clip});
        return;
    }
    if (shown_.parts.empty() || figure.fill->alpha < 0.5) {
        return;
    }
    if (figure.clip || ++holes_ > most_holes) {
        return refuse();
    }
    Rect all = figure.bounds;
    for (const ClipPath::Part& part : shown_.parts) {
        all = all.united(part.path.bounds());
    }
    Path around = figure.path;
    around.append(rectangle({all.left - 1, all.top - 1}, {all.right + 1, all.bottom + 1}));
    shown_ = {{{std::move(around), FillRule::evenodd, std::make_shared<ClipPath>(shown_)}}};
}

// Cairo turns a mask white, so that only its opacity counts, and may turn its brightness into
// opacity first. Illustrator inverts a mask, or lays it on white.
void MaskShapes::take_filter(const Element& filter) {
    for (const Element* step = filter.first_child(); step != filter.after(); step = step->after()) {
        std::array<std::array<double, 5>, 4> rows{};
        Scanner in(step->local_name() == "feColorMatrix" ? step->node.attribute("values").value()
                                                         : "");
        for (auto& row : rows) {
            for (double& value : row) {
                in.skip_separator();
                value = in.number().value_or(0);
            }
        }
        const auto& [red, green, blue, alpha] = rows;
        if (green[1] < 0 || (step->local_name() == "feFlood" && filter.descendants <= 3)) {
            refuse();
        } else if (alpha[1] > 0 || green[4] > 0) {
            goes_by_alpha_ = alpha[1] == 0;
        }
    }
}

std::optional<ClipPath> MaskShapes::clip_within(Clipping outer) const {
    return can_be_clip_ ? std::optional(ClipPath{shown_.parts, std::move(outer)}) : std::nullopt;
}

}  // namespace plotd::svg
