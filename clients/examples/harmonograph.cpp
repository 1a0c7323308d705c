// One stroke of 60,000 points, sent from an array: the track of two pairs of dying pendulums.
//
//     example-harmonograph [DEVICE]

#include <cmath>
#include <iostream>
#include <vector>

#include "plotd/client.hpp"

int main(int argc, char** argv) try {
    std::vector<double> track;
    for (int step = 0; step < 60'000; ++step) {
        const double t = step * 0.004;
        const double swing = 44 * std::exp(-t / 110);
        track.push_back(swing * (std::sin(2.005 * t) + std::sin(3 * t + 1.2)));
        track.push_back(swing * (std::sin(3.004 * t + 0.4) + std::sin(2 * t + 2.1)));
    }

    plotd::Client plot = plotd::connect();
    plot.open(argc > 1 ? argv[1] : "", {{"page", "200x200"}, {"name", "Harmonograph"}});
    plot.translate(100, 100);
    plot.polyline(track);
    for (const std::string& file : plot.end(true).files) {
        std::cout << file << '\n';
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
