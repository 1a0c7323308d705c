// Cohen–Sutherland: move an outside end on to a boundary and classify it again, until the outcodes
// accept or reject the segment.
#pragma once

#include <bit>

#include "plotd/daemon/clip/parametric.hpp"

namespace plotd {

inline std::optional<Segment> clip_cohen_sutherland(const ClipVertex& a, const ClipVertex& b,
                                                    Planes planes) {
    std::array<ClipVertex, 2> ends{a, b};
    std::array<double, 2> places{0, 1};

    // Rounding may leave a new end just outside, so no boundary is taken twice.
    Outcode open = (a.outcode | b.outcode) & ~behind_bit;
    while (((ends[0].outcode | ends[1].outcode) & open) != 0) {
        if ((ends[0].outcode & ends[1].outcode & open) != 0) {
            return std::nullopt;
        }
        const std::size_t moved = (ends[0].outcode & open) != 0 ? 0 : 1;
        const int plane = std::countr_zero(ends[moved].outcode & open);
        const Cut cut = cut_at(ends[0], ends[1], crossing_of(ends[0], ends[1], plane));
        ends[moved] = classify(cut.point, planes);
        places[moved] = places[0] + cut.t * (places[1] - places[0]);
        open &= ~(1U << plane);
    }
    return part_between(a, b, {places[0], ends[0].point}, {places[1], ends[1].point});
}

}  // namespace plotd
