// What the classic clippers share: places along a segment, and the rules for its visible part.
#pragma once

#include "plotd/daemon/clip/stroke_clipper.hpp"

namespace plotd {

// A point of a segment, which is `t` of the way from its start.
struct Cut {
    double t;
    ClipPoint point;
};

inline Cut cut_at(const ClipVertex& a, const ClipVertex& b, double t) {
    return {t, t == 0 ? a.point : (t == 1 ? b.point : blend(1 - t, a.point, t, b.point))};
}

// Where the segment crosses a boundary. Exactly one end must be outside that boundary.
inline double crossing_of(const ClipVertex& a, const ClipVertex& b, std::size_t plane) {
    return a.gap(plane) / (a.gap(plane) + b.gap(plane));
}

// A segment that only touches the volume has no visible part. A part that reaches the eye is seen
// end on, as a dot.
inline std::optional<Segment> part_between(const ClipVertex& a, const ClipVertex& b,
                                           const Cut& enter, const Cut& leave) {
    const auto has_image = [&](const Cut& cut) {
        return cut.point.w > boundary_slack * (std::abs(a.point.w) * (cut.t < 1 ? 1 : 0) +
                                               std::abs(b.point.w) * (cut.t > 0 ? 1 : 0));
    };
    if (!(leave.t - enter.t > boundary_slack) || (!has_image(enter) && !has_image(leave))) {
        return std::nullopt;
    }
    return Segment{has_image(enter) ? enter.point : leave.point,
                   has_image(leave) ? leave.point : enter.point};
}

inline std::optional<Segment> part_between(const ClipVertex& a, const ClipVertex& b, double enter,
                                           double leave) {
    return enter < leave ? part_between(a, b, cut_at(a, b, enter), cut_at(a, b, leave))
                         : std::nullopt;
}

// The ends may differ greatly in scale, which would crowd all places into the last bits of t.
// Scaling an end by a power of two evens that out, and changes no bit of its image.
template <SegmentMethod method>
std::optional<Segment> with_like_scales(const ClipVertex& a, const ClipVertex& b, Planes planes) {
    const auto size_of = [](const ClipPoint& p) {
        return std::abs(p.x) + std::abs(p.y) + std::abs(p.w);
    };
    const double ratio = size_of(a.point) / size_of(b.point);
    if (!std::isnormal(ratio) || (ratio > 1.0 / 16 && ratio < 16)) {
        return method(a, b, planes);
    }
    return method(a, classify(blend(std::ldexp(1, std::ilogb(ratio)), b.point, 0, {}), planes),
                  planes);
}

}  // namespace plotd
