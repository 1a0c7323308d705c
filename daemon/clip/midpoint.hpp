// Midpoint subdivision: find each visible end by halving, with no division but by two.
#pragma once

#include "plotd/daemon/clip/parametric.hpp"

namespace plotd {

// Finds where the segment from `start` first passes a boundary that `end` lies beyond.
inline double reach_by_halving(const ClipVertex& start, const ClipVertex& end) {
    if ((end.outcode & ~behind_bit) == 0) {
        return 1;
    }
    std::array<double, 6> reached{};
    std::array<double, 6> step{};
    for (std::size_t plane = 0; plane < reached.size(); ++plane) {
        reached[plane] = end.is_outside(plane) ? start.signed_gap(plane) : 0;
        step[plane] = end.is_outside(plane) ? end.boundary[plane] - reached[plane] : 0;
    }

    // The ends may never meet exactly, so the loop halves once for each bit of a double.
    double t = 0;
    double share = 1;
    for (int bit = 0; bit < 53; ++bit) {
        share /= 2;
        bool is_beyond = false;
        for (std::size_t plane = 0; plane < reached.size(); ++plane) {
            step[plane] /= 2;
            is_beyond |= reached[plane] + step[plane] < 0;
        }
        for (std::size_t plane = 0; plane < reached.size() && !is_beyond; ++plane) {
            reached[plane] += step[plane];
        }
        t += is_beyond ? 0 : share;
    }
    return t;
}

inline std::optional<Segment> clip_midpoint(const ClipVertex& a, const ClipVertex& b,
                                            Planes /*planes*/) {
    return part_between(a, b, 1 - reach_by_halving(b, a), reach_by_halving(a, b));
}

}  // namespace plotd
