// The depth of a flat shape across the page.
#pragma once

#include <optional>

#include "plotd/drivers/kit/fill/fill.hpp"

namespace plotd {

// Rounding moves a point by less than this many millimetres.
inline constexpr double position_noise = 1e-9;

struct DepthPlane {
    PagePoint origin;
    double depth = 0;
    double by_x = 0;
    double by_y = 0;

    // Nothing if the shape is seen edge on.
    static std::optional<DepthPlane> of(const Fill& fill);
    static std::optional<DepthPlane> of(const Facet& facet);

    double at(PagePoint p) const {
        return depth + by_x * (p.x - origin.x) + by_y * (p.y - origin.y);
    }

    // A depth that is this near to the plane's lies in the plane.
    double noise() const;
};

}  // namespace plotd
