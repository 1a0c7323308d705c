// The upright bounds of something on the page, as an index keeps them.
#pragma once

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// A box is kept in floats, to keep an index small.
struct Box {
    float left;
    float top;
    float right;
    float bottom;
    float nearest;  // the least depth of the box's contents

    // Rounds outwards, with a margin for the tolerances of the tests that follow a search.
    static Box around(const Rect& bounds, double least_depth) {
        const auto outwards = [](double value, double sign, double margin = 3e-6) {
            return static_cast<float>(
                std::clamp(value + sign * (2e-7 * std::abs(value) + margin), -1e38, 1e38));
        };
        return {outwards(bounds.left, -1), outwards(bounds.top, -1), outwards(bounds.right, 1),
                outwards(bounds.bottom, 1), outwards(least_depth, -1, 1e-6)};
    }

    Box united(const Box& other) const {
        return {std::min(left, other.left), std::min(top, other.top), std::max(right, other.right),
                std::max(bottom, other.bottom), std::min(nearest, other.nearest)};
    }

    double width() const { return double{right} - left; }
    double height() const { return double{bottom} - top; }
};

}  // namespace plotd
