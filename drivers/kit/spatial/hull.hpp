// The convex hull of some points, which tells in logarithmic time whether a segment enters it.
#pragma once

#include <array>
#include <vector>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

class Hull {
public:
    explicit Hull(std::vector<PagePoint> points);

    void add_corners_to(std::vector<PagePoint>& points) const;

    // True only if no point of the segment lies deeper inside than `depth`, which may be negative.
    bool is_missed_by(PagePoint a, PagePoint b, double depth) const;

private:
    // The side of the greatest y, and the other side turned by half a turn, so that both are
    // searched alike. Each runs from left to right.
    std::array<std::vector<PagePoint>, 2> sides_;
};

}  // namespace plotd
