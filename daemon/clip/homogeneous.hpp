// The reference clipper: the last boundary that a segment enters and the first that it leaves,
// found from its ends' boundary coordinates before any divide.
#pragma once

#include "plotd/daemon/clip/stroke_clipper.hpp"

namespace plotd {

// A place on a segment, as weights of its two ends. The usual parameter would be to / (from + to).
// A homogeneous point does not need that division, and without it both ends are treated alike.
struct Place {
    double from;
    double to;

    bool is_before(const Place& other) const { return to * other.from < other.to * from; }
};

inline std::optional<Segment> clip_homogeneous(const ClipVertex& a, const ClipVertex& b,
                                               Planes planes) {
    Place enter{1, 0};
    Place leave{0, 1};
    for (std::size_t i = 0; i < static_cast<std::size_t>(planes); ++i) {
        const Place crossing{b.gap(i), a.gap(i)};
        if (a.is_outside(i) && enter.is_before(crossing)) {
            enter = crossing;
        }
        if (b.is_outside(i) && crossing.is_before(leave)) {
            leave = crossing;
        }
    }
    if (!enter.is_before({leave.from, leave.to * (1 - boundary_slack)})) {
        return std::nullopt;
    }

    // A segment that reaches the eye is seen end on, so its image is that of its other end.
    const auto point_at = [&](Place place) -> std::optional<ClipPoint> {
        const ClipPoint point = blend(place.from, a.point, place.to, b.point);
        const double terms = place.from * std::abs(a.point.w) + place.to * std::abs(b.point.w);
        return point.w > boundary_slack * terms ? std::optional(point) : std::nullopt;
    };
    const std::optional<ClipPoint> from = point_at(enter);
    const std::optional<ClipPoint> to = point_at(leave);
    if (!from && !to) {
        return std::nullopt;
    }
    return Segment{from ? *from : *to, to ? *to : *from};
}

using HomogeneousClipper = StrokeClipper<clip_homogeneous>;

}  // namespace plotd
