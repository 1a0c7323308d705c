// A gradient as it lies on the page.
#pragma once

#include "plotd/protocol/appearance.hpp"
#include "plotd/protocol/geometry/matrix.hpp"

namespace plotd {

// A colour as a viewer mixes it: red, green and blue from 0 to 255, and an opacity.
struct Tint {
    std::array<double, 3> channels{};
    double opacity = 1;

    // As it shows on an opaque ground.
    std::array<double, 3> over(std::array<double, 3> ground) const {
        for (std::size_t i = 0; i < 3; ++i) {
            ground[i] += opacity * (channels[i] - ground[i]);
        }
        return ground;
    }
};

class PlacedGradient {
public:
    // `to_page` is affine, and takes the drawing to the page. Throws Error for bad stops.
    PlacedGradient(Gradient gradient, const Matrix& to_page);

    Tint at(PagePoint p) const;

    // The direction in which a linear gradient changes, in degrees.
    std::optional<double> angle() const;

    std::size_t stops() const { return gradient_.stops.size(); }

private:
    double offset_at(PagePoint p) const;

    Gradient gradient_;
    Matrix from_page_;
};

}  // namespace plotd
