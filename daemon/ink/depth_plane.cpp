#include "plotd/daemon/ink/depth_plane.hpp"

namespace plotd {
namespace {

// Rounding moves a depth by less than this share.
constexpr double depth_noise = 1e-12;

// `normal` is as long as twice the shape's area, and `extent` about as long as the shape.
std::optional<DepthPlane> plane_through(PagePoint origin, double depth, const Vector3& normal,
                                        double extent) {
    if (!(std::abs(normal.z) > position_noise * extent)) {
        return std::nullopt;
    }
    return DepthPlane{origin, depth, -normal.x / normal.z, -normal.y / normal.z};
}

}  // namespace

std::optional<DepthPlane> DepthPlane::of(const Fill& fill) {
    const Polyline points = fill.polygon.rings.points();
    const auto spot = [&](std::size_t i) {
        return Vector3{
            points[i].x - points[0].x, points[i].y - points[0].y,
            fill.varyings[i].values[Varyings::depth] - fill.varyings[0].values[Varyings::depth]};
    };
    // All triangles of the fan are turned the same way, so that a ring's loops cannot cancel.
    Vector3 normal;
    fill.polygon.for_each_edge([&](std::uint32_t from, std::uint32_t to) {
        const Vector3 share = cross(spot(from), spot(to));
        normal = share.z < 0 ? normal - share : normal + share;
    });
    const Rect bounds = bounds_of(points);
    return plane_through(points[0], fill.varyings[0].values[Varyings::depth], normal,
                         bounds.width() + bounds.height());
}

std::optional<DepthPlane> DepthPlane::of(const Facet& facet) {
    const auto& [p, q, r] = facet.corners;
    const Vector3 u{q.x - p.x, q.y - p.y, facet.depths[1] - facet.depths[0]};
    const Vector3 v{r.x - p.x, r.y - p.y, facet.depths[2] - facet.depths[0]};
    return plane_through(p, facet.depths[0], cross(u, v),
                         std::abs(u.x) + std::abs(u.y) + std::abs(v.x) + std::abs(v.y));
}

double DepthPlane::noise() const {
    return position_noise * (std::abs(by_x) + std::abs(by_y)) + depth_noise * std::abs(depth);
}

}  // namespace plotd
