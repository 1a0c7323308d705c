// Skala–Bui: find the region of each end among the nine that the side planes make, settle from that
// which boundaries are crossed, and compute only the intersections that are output.
#pragma once

#include "plotd/daemon/clip/parametric.hpp"

namespace plotd {
namespace skala_bui {

// The side planes that a point is beyond: none, one in an edge region, and two in a corner region.
// Working with the planes' numbers folds all of the paper's symmetric cases into one.
struct Zone {
    explicit Zone(Outcode outcode)
        : across((outcode & 3) == 0 ? none : outcode >> 1 & 1),
          upright((outcode & 12) == 0 ? none : 2 + (outcode >> 3 & 1)) {}

    static constexpr std::size_t none = 4;
    std::size_t across;
    std::size_t upright;
};

// Which side b is on of a plane. The plane goes through a, and through the pyramid's edge between
// boundaries i and j.
inline bool crosses_before(const ClipVertex& a, const ClipVertex& b, std::size_t i, std::size_t j) {
    return std::abs(a.boundary[i] * b.boundary[j]) < std::abs(a.boundary[j] * b.boundary[i]);
}

// The paper assumes a pyramid without near and far planes, and both ends in front of the eye. So
// the segment is first cut to meet those assumptions.
inline bool cut_to_pyramid(const ClipVertex& a, const ClipVertex& b, double& enter, double& leave,
                           Outcode& from, Outcode& to) {
    for (const std::size_t plane : {4, 5}) {
        enter = a.is_outside(plane) ? std::max(enter, crossing_of(a, b, plane)) : enter;
        leave = b.is_outside(plane) ? std::min(leave, crossing_of(a, b, plane)) : leave;
    }
    const double at_eye = a.point.w / (a.point.w - b.point.w);
    enter = a.point.w < 0 ? std::max(enter, at_eye) : enter;
    leave = b.point.w < 0 ? std::min(leave, at_eye) : leave;
    const auto outcode_at = [&](double t) {
        ClipPoint p = cut_at(a, b, t).point;
        p.w = std::max(p.w, 0.0);
        return classify(p, Planes::sides).outcode & ~behind_bit;
    };
    const Outcode start = outcode_at(enter);
    const Outcode end = outcode_at(leave);
    from &= start;
    to &= end;
    return enter < leave && (start & end) == 0;
}

}  // namespace skala_bui

inline std::optional<Segment> clip_skala_bui(const ClipVertex& a, const ClipVertex& b,
                                             Planes /*planes*/) {
    using skala_bui::crosses_before;
    using skala_bui::Zone;
    double enter = 0;
    double leave = 1;
    Outcode from_code = a.outcode;
    Outcode to_code = b.outcode;
    const bool needs_cut = ((from_code | to_code) & (depth_bits | behind_bit)) != 0;
    if ((from_code & to_code) != 0 ||
        (needs_cut && !skala_bui::cut_to_pyramid(a, b, enter, leave, from_code, to_code))) {
        return std::nullopt;
    }
    const Zone from(from_code);
    const Zone to(to_code);
    const auto passes_by = [&](std::size_t entry, std::size_t exit) {
        return entry != Zone::none && exit != Zone::none && crosses_before(a, b, exit, entry);
    };
    if (passes_by(from.across, to.upright) || passes_by(from.upright, to.across)) {
        return std::nullopt;
    }

    // A segment from a corner region enters by the boundary that it crosses last. A segment
    // into a corner region leaves by the boundary that it crosses first. The paper's case
    // II.3.a has that backwards.
    const auto boundary_of = [&](Zone zone, bool is_first) {
        if (zone.across == Zone::none || zone.upright == Zone::none) {
            return std::min(zone.across, zone.upright);
        }
        return crosses_before(a, b, zone.across, zone.upright) == is_first ? zone.across
                                                                           : zone.upright;
    };
    const std::size_t entry = boundary_of(from, false);
    const std::size_t exit = boundary_of(to, true);
    return part_between(a, b, entry == Zone::none ? enter : crossing_of(a, b, entry),
                        exit == Zone::none ? leave : crossing_of(a, b, exit));
}

}  // namespace plotd
