// The pens whose own speed or height a live setting has replaced, during a plot.
#pragma once

#include <algorithm>
#include <vector>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

struct PenOverrides {
    std::vector<std::uint64_t> speeds;  // the pens' numbers
    std::vector<std::uint64_t> heights;

    // Without the values that have been replaced.
    Pen applied_to(Pen pen) const {
        if (std::ranges::count(speeds, pen.number) != 0) {
            pen.speed.reset();
        }
        if (std::ranges::count(heights, pen.number) != 0) {
            pen.height.reset();
        }
        return pen;
    }

    static void fields(auto& self, auto&& visit) {
        visit("speeds", self.speeds);
        visit("heights", self.heights);
    }
};

}  // namespace plotd
