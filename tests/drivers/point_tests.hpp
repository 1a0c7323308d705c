// Where a point lies in a polygon, found by a walk round every edge.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "plotd/drivers/kit/page/polygon.hpp"

namespace plotd {

// By the angle that the rings sweep, which shares nothing with the code under test.
inline long winding_by_angle(const Polygon& polygon, PagePoint p) {
    double angle = 0;
    polygon.for_each_edge([&](std::uint32_t from, std::uint32_t to) {
        const PagePoint a = polygon.rings.points()[from];
        const PagePoint b = polygon.rings.points()[to];
        angle += std::atan2(turn(p, a, b), (a.x - p.x) * (b.x - p.x) + (a.y - p.y) * (b.y - p.y));
    });
    return std::lround(angle / (2 * std::numbers::pi));
}

inline double distance_to_outline(const Polygon& polygon, PagePoint p) {
    double least = 1e9;
    polygon.for_each_edge([&](std::uint32_t from, std::uint32_t to) {
        least = std::min(least, distance_to_segment(p, polygon.rings.points()[from],
                                                    polygon.rings.points()[to]));
    });
    return least;
}

}  // namespace plotd
