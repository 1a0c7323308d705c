// Cyrus–Beck: the parametric method for any convex volume, given by its inward normals.
#pragma once

#include "plotd/daemon/clip/parametric.hpp"

namespace plotd {

inline std::optional<Segment> clip_cyrus_beck(const ClipVertex& a, const ClipVertex& b,
                                              Planes planes) {
    constexpr std::array<ClipPoint, 6> normals{
        {{1, 0, 0, 1}, {-1, 0, 0, 1}, {0, 1, 0, 1}, {0, -1, 0, 1}, {0, 0, 1, 1}, {0, 0, -1, 1}}};
    double enter = 0;
    double leave = 1;
    for (const ClipPoint& normal : std::span(normals).first(static_cast<std::size_t>(planes))) {
        const auto height_of = [&](const ClipPoint& p) {
            const double height = normal.x * p.x + normal.y * p.y + normal.z * p.z + normal.w * p.w;
            return std::abs(height) > boundary_slack * std::abs(p.w) ? height : 0;
        };
        const double start = height_of(a.point);
        const double rise = height_of(b.point) - start;
        if (rise > 0) {
            enter = std::max(enter, -start / rise);
        } else if (rise < 0) {
            leave = std::min(leave, -start / rise);
        } else if (start < 0) {
            return std::nullopt;
        }
    }
    return part_between(a, b, enter, leave);
}

}  // namespace plotd
