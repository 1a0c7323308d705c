// Homogeneous clip space: the volume −w ≤ x, y, z ≤ w, and its way onto the page.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

struct ClipPoint {
    double x = 0;
    double y = 0;
    double z = 0;
    double w = 0;

    // For a point that a matrix has already taken to clip space.
    static ClipPoint of(const Point& p) { return {p.x, p.y, p.z, p.w}; }

    bool operator==(const ClipPoint&) const = default;
};

inline ClipPoint blend(double weight_a, const ClipPoint& a, double weight_b, const ClipPoint& b) {
    return {weight_a * a.x + weight_b * b.x, weight_a * a.y + weight_b * b.y,
            weight_a * a.z + weight_b * b.z, weight_a * a.w + weight_b * b.w};
}

struct Segment {
    ClipPoint from;
    ClipPoint to;
};

// How many boundaries clip, counted in the order left, right, bottom, top, near, far.
enum class Planes : std::size_t { sides = 4, all = 6 };

// A point this near to a boundary, as a share of w, counts as on the boundary. The slack is
// some hundreds of rounding errors, so a line that is meant to lie on the page's edge is kept
// after any transforms.
inline constexpr double boundary_slack = 0x1p-44;

// Bit i is set for a point outside boundary i.
using Outcode = unsigned;
inline constexpr Outcode depth_bits = 0b110000;

// Set where w ≤ 0. This rejects the eye itself, which lies on every side plane but has no image.
inline constexpr Outcode behind_bit = 0b1000000;

// A point with its boundary coordinates, which are negative outside and positive inside.
struct ClipVertex {
    ClipPoint point;
    std::array<double, 6> boundary{};
    Outcode outcode = behind_bit;

    bool is_outside(std::size_t plane) const { return (outcode >> plane & 1) != 0; }

    // The point's distance from a boundary, on either side. 0 if it is on the boundary.
    double gap(std::size_t plane) const {
        const double size = std::abs(boundary[plane]);
        return size > boundary_slack * std::abs(point.w) ? size : 0;
    }

    double signed_gap(std::size_t plane) const {
        return std::copysign(gap(plane), boundary[plane]);
    }
};

inline ClipVertex classify(const ClipPoint& p, Planes planes) {
    ClipVertex vertex{p,
                      {p.w + p.x, p.w - p.x, p.w + p.y, p.w - p.y, p.w + p.z, p.w - p.z},
                      p.w > 0 ? 0 : behind_bit};
    const double slack = boundary_slack * std::abs(p.w);
    for (std::size_t i = 0; i < vertex.boundary.size(); ++i) {
        vertex.outcode |= static_cast<Outcode>(vertex.boundary[i] < -slack) << i;
    }
    vertex.outcode &= planes == Planes::all ? ~Outcode{0} : ~depth_bits;
    return vertex;
}

// The area of the page that receives x/w and y/w, with +y up.
struct Viewport {
    explicit Viewport(const Rect& rect)
        : area(rect), centre(rect.centre()), half{rect.width() / 2, rect.height() / 2} {}

    // Where any point with w > 0 lands, in the area or not.
    PagePoint image(const ClipPoint& p) const {
        const double reciprocal = 1 / p.w;
        return {centre.x + p.x * reciprocal * half.width,
                centre.y - p.y * reciprocal * half.height};
    }

    // Where a point inside the volume lands. Rounding cannot take the result out of the area.
    PagePoint project(const ClipPoint& p) const {
        const PagePoint on_page = image(p);
        return {std::min(std::max(on_page.x, area.left), area.right),
                std::min(std::max(on_page.y, area.top), area.bottom)};
    }

    ClipPoint unproject(PagePoint p, double depth = 0) const {
        return {(p.x - centre.x) / half.width, (centre.y - p.y) / half.height, depth, 1};
    }

    Rect area;
    PagePoint centre;
    Size half;
};

struct View {
    Viewport viewport;
    Planes planes = Planes::all;
};

}  // namespace plotd
