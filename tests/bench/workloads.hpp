// The two workloads: one polyline each, as x y pairs about the window −1…1.
#pragma once

#include <cmath>
#include <random>
#include <vector>

namespace plotd::bench {

// A smooth walk in steps of 0.02 within 1.4 times the window, so about half of it is visible.
inline std::vector<double> drawing_workload(std::size_t vertices) {
    std::mt19937_64 random(1);
    std::uniform_real_distribution<double> turn(-0.3, 0.3);
    std::vector<double> xy;
    double x = 0;
    double y = 0;
    double heading = 0;
    while (xy.size() < 2 * vertices) {
        heading += turn(random);
        heading = std::abs(x + 0.02 * std::cos(heading)) > 1.4 ? M_PI - heading : heading;
        heading = std::abs(y + 0.02 * std::sin(heading)) > 1.4 ? -heading : heading;
        xy.push_back(x += 0.02 * std::cos(heading));
        xy.push_back(y += 0.02 * std::sin(heading));
    }
    return xy;
}

// Uniform points in 3 times the window: nearly every segment needs a decision.
inline std::vector<double> scatter_workload(std::size_t vertices) {
    std::mt19937_64 random(2);
    std::uniform_real_distribution<double> anywhere(-3, 3);
    std::vector<double> xy(2 * vertices);
    for (double& coordinate : xy) {
        coordinate = anywhere(random);
    }
    return xy;
}

}  // namespace plotd::bench
