// Lines and circles by the midpoint method, in whole numbers.
#pragma once

#include <cstdlib>
#include <utility>

namespace plotd::raster {

// Calls plot(x, y). It always walks up its longer axis, so both directions give the same pixels.
template <class Plot>
void midpoint_line(int x0, int y0, int x1, int y1, Plot plot) {
    const bool is_steep = std::abs(y1 - y0) > std::abs(x1 - x0);
    if (is_steep) {
        std::swap(x0, y0);
        std::swap(x1, y1);
    }
    if (x0 > x1) {
        std::swap(x0, x1);
        std::swap(y0, y1);
    }
    const int run = x1 - x0;
    const int rise = std::abs(y1 - y0);
    int decision = 2 * rise - run;
    for (int x = x0, y = y0; x <= x1; ++x) {
        plot(is_steep ? y : x, is_steep ? x : y);
        if (decision > 0) {
            y += y1 > y0 ? 1 : -1;
            decision -= 2 * run;
        }
        decision += 2 * rise;
    }
}

// Calls plot(x, y) for the quarter where both are positive, about 0,0.
template <class Plot>
void midpoint_circle(int radius, Plot plot) {
    int decision = 1 - radius;
    for (int x = 0, y = radius; x <= y; ++x) {
        plot(x, y);
        plot(y, x);
        decision += decision < 0 ? 2 * x + 3 : 2 * (x - y--) + 5;
    }
}

}  // namespace plotd::raster
