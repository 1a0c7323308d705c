// Guard-band clipping: near and far in 3-D, and the sides in 2-D, after the divide.
#pragma once

#include "plotd/daemon/clip/parametric.hpp"
#include "plotd/drivers/kit/page/intervals.hpp"

namespace plotd {

inline std::optional<Segment> clip_guard_band(const ClipVertex& a, const ClipVertex& b,
                                              Planes planes) {
    // The guard band is so many times as wide as the view. Only what lies beyond it is cut at the
    // sides in 3-D. That cut keeps the divide safe when there is no near plane.
    constexpr double band = 16;
    Interval deep;
    for (std::size_t plane = 0; plane < static_cast<std::size_t>(planes); ++plane) {
        const double widening = plane < 4 ? band - 1 : 0;
        deep.keep_positive(a.signed_gap(plane) + widening * a.point.w,
                           b.signed_gap(plane) + widening * b.point.w);
    }
    const std::optional<Segment> guarded = part_between(a, b, deep.from, deep.to);
    if (!guarded) {
        return std::nullopt;
    }

    const auto divided = [](const ClipPoint& p) {
        return classify({p.x / p.w, p.y / p.w, p.z / p.w, 1}, Planes::sides);
    };
    const ClipVertex from = divided(guarded->from);
    const ClipVertex to = divided(guarded->to);
    Interval flat;
    for (std::size_t plane = 0; plane < 4; ++plane) {
        if (a.is_outside(plane) || b.is_outside(plane)) {
            flat.keep_positive(from.signed_gap(plane), to.signed_gap(plane));
        }
    }
    std::optional<Segment> visible = part_between(from, to, flat.from, flat.to);
    if (visible) {
        visible->from = flat.from == 0 ? guarded->from : visible->from;
        visible->to = flat.to == 1 ? guarded->to : visible->to;
    }
    return visible;
}

}  // namespace plotd
