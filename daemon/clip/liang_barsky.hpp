// Liang–Barsky: each boundary asks that t·p ≤ q, which narrows the range of t from one side.
#pragma once

#include "plotd/daemon/clip/parametric.hpp"

namespace plotd {

inline std::optional<Segment> clip_liang_barsky(const ClipVertex& a, const ClipVertex& b,
                                                Planes planes) {
    double enter = 0;
    double leave = 1;
    for (std::size_t plane = 0; plane < static_cast<std::size_t>(planes); ++plane) {
        const double q = a.signed_gap(plane);
        const double p = q - b.signed_gap(plane);
        if (p < 0) {
            enter = std::max(enter, q / p);
        } else if (p > 0) {
            leave = std::min(leave, q / p);
        }
        if (enter > leave || (p == 0 && q < 0)) {
            return std::nullopt;
        }
    }
    return part_between(a, b, enter, leave);
}

}  // namespace plotd
