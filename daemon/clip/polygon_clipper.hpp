// Sutherland–Hodgman: clips rings to one boundary after another, with their vertices' attributes.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "plotd/daemon/clip/clip_space.hpp"
#include "plotd/drivers/kit/fill/fill.hpp"

namespace plotd {

// In clip space: x, y, z, w, red, green, blue, u, v. On the page: x, y, and then its Varyings.
template <class Number>
using CornerOf = std::array<Number, 2 + Varyings::count>;
using Corner = CornerOf<double>;

template <class Number>
struct RingsOf {
    std::vector<CornerOf<Number>> corners;
    std::vector<std::uint32_t> ends;  // of each ring

    void clear() {
        corners.clear();
        ends.clear();
    }

    // A ring of fewer than three corners has no area, and is left out.
    void end_ring() {
        const std::uint32_t first = ends.empty() ? 0 : ends.back();
        if (corners.size() < first + 3) {
            corners.resize(first);
        } else {
            ends.push_back(static_cast<std::uint32_t>(corners.size()));
        }
    }
};
using Rings = RingsOf<double>;

// Keeps the side where sign × (limit(corner) − corner[axis]) ≥ 0. If a concave ring falls apart,
// its pieces stay joined by edges along the boundary. Those edges cancel under either fill rule,
// and are never stroked.
template <class Number, class Limit>
void clip_rings(RingsOf<Number>& rings, std::size_t axis, int sign, const Budget& budget,
                Limit limit) {
    const auto boundary = [&](const CornerOf<Number>& corner) -> Number {
        return sign * (limit(corner) - corner[axis]);
    };
    if (std::ranges::all_of(rings.corners, [&](const auto& corner) {
            budget.check();
            return boundary(corner) >= 0;
        })) {
        return;
    }
    // Measured from the inside end, so that two polygons get the same point on a shared edge.
    const auto crossing = [&](const CornerOf<Number>& inside, const CornerOf<Number>& outside) {
        const Number share = boundary(inside) / (boundary(inside) - boundary(outside));
        CornerOf<Number> corner = inside;
        for (std::size_t i = 0; i < corner.size(); ++i) {
            corner[i] += share * (outside[i] - inside[i]);
        }
        corner[axis] = limit(corner);
        return corner;
    };
    RingsOf<Number> kept;
    std::uint32_t first = 0;
    for (const std::uint32_t end : rings.ends) {
        for (std::uint32_t i = first; i < end; ++i) {
            budget.check();
            const CornerOf<Number>& from = rings.corners[i == first ? end - 1 : i - 1];
            const CornerOf<Number>& to = rings.corners[i];
            make_room(kept.corners, 2, budget);
            const bool to_is_inside = boundary(to) >= 0;
            if (to_is_inside ? boundary(from) < 0 && boundary(to) > 0 : boundary(from) > 0) {
                kept.corners.push_back(to_is_inside ? crossing(to, from) : crossing(from, to));
            }
            if (to_is_inside) {
                kept.corners.push_back(to);
            }
        }
        kept.end_ring();
        first = end;
    }
    rings = std::move(kept);
}

template <class Number>
void clip_to_volume(RingsOf<Number>& rings, Planes planes, const Budget& budget) {
    for (std::size_t plane = 0; plane < static_cast<std::size_t>(planes); ++plane) {
        const int sign = plane % 2 == 0 ? -1 : 1;
        clip_rings(rings, plane / 2, sign, budget,
                   [sign](const CornerOf<Number>& corner) -> Number { return sign * corner[3]; });
    }
}

// Takes rings from clip space to the page, with trivial accept and reject. False if any was cut.
bool clip_and_project(Rings& rings, const View& view, const Budget& budget);

// Clips rings that are already in page coordinates.
void clip_to_rect(Rings& rings, const Rect& area, const Budget& budget);

}  // namespace plotd
