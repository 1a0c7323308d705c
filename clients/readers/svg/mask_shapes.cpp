#include "plotd/clients/readers/svg/mask_shapes.hpp"

namespace plotd::svg {

void MaskShapes::add(const Figure& figure) {
    constexpr std::size_t most_holes = 32;  // each takes a level of the clip stack
    if (figure.stroke || !figure.fill || figure.fill->alpha < 1) {
        return refuse();
    }
    if (goes_by_alpha_ || (figure.fill->colour.rgb >> 8 & 255) >= 128) {
        shown_.parts.push_back({figure.path, figure.rule, figure.clip});
        return;
    }
    if (shown_.parts.empty()) {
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
    around.move({all.left - 1, all.top - 1});
    around.line({all.right + 1, all.top - 1});
    around.line({all.right + 1, all.bottom + 1});
    around.line({all.left - 1, all.bottom + 1});
    shown_ = {{{std::move(around), FillRule::evenodd, std::make_shared<ClipPath>(shown_)}}};
}

std::optional<ClipPath> MaskShapes::clip_within(Clipping outer) const {
    return is_opaque_ ? std::optional(ClipPath{shown_.parts, std::move(outer)}) : std::nullopt;
}

}  // namespace plotd::svg
