// Bounds a round polygon's outline far more closely than its box does.
#pragma once

#include <limits>

#include "plotd/drivers/kit/page/polygon.hpp"

namespace plotd {

// The band between two upright ellipses that holds every edge of a polygon. A segment that keeps
// clear of the band is all inside the polygon or all outside, and no edge need be looked at.
class OutlineBand {
public:
    enum class Side { inside, outside, unknown };

    // side_of() is always `unknown`.
    OutlineBand() = default;

    // The band reaches at least `margin` millimetres beyond each edge.
    OutlineBand(const Polygon& polygon, double margin, const Budget& budget);

    Side side_of(PagePoint a, PagePoint b) const;

private:
    // In these coordinates the polygon's box is a square of side 1 round the origin, and the
    // ellipses are circles.
    PagePoint scaled(PagePoint p) const {
        return {(p.x - centre_.x) * x_scale_, (p.y - centre_.y) * y_scale_};
    }

    PagePoint centre_;
    double x_scale_ = 0;
    double y_scale_ = 0;
    double inner_squared_ = 0;  // the circles' radii, squared
    double outer_squared_ = std::numeric_limits<double>::infinity();
    Side side_of_centre_ = Side::unknown;
};

}  // namespace plotd
