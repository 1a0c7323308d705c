// A perspective scene seen from inside. The floor and the arches run on behind the eye and past
// every edge of the page, and this program does nothing about that: the daemon's clipper does.
//
//     example-colonnade [DEVICE]

#include <iostream>

#include "plotd/client.hpp"

namespace {

constexpr double half_width = 3;
constexpr double pillar_height = 2.6;
constexpr int nearest = 8;  // z runs from behind the eye into the distance
constexpr int farthest = -44;

void draw_floor(plotd::Canvas& plot) {
    for (int x = -12; x <= 12; ++x) {
        plot.move(x, 0, nearest);
        plot.draw(x, 0, farthest);
    }
    for (int z = nearest; z >= farthest; --z) {
        plot.move(-12, 0, z);
        plot.draw(12, 0, z);
    }
}

void draw_arch(plotd::Canvas& plot, double radius, double z) {
    plot.move(radius, 0, z);
    plot.arc({.centre = {0, pillar_height, z},
              .radius_x = radius,
              .radius_y = radius,
              .sweep = 180,
              .joined = true});
    plot.draw(-radius, 0, z);
}

void draw_vault(plotd::Canvas& plot) {
    for (int z = nearest; z >= farthest; z -= 4) {
        draw_arch(plot, half_width, z);
        draw_arch(plot, half_width + 0.3, z);
    }
    for (int angle = 0; angle <= 180; angle += 30) {
        plot.push();
        plot.translate(0, pillar_height);
        plot.rotate(angle);
        plot.move(half_width + 0.3, 0, nearest);
        plot.draw(half_width + 0.3, 0, farthest);
        plot.pop();
    }
}

void draw_globe(plotd::Canvas& plot) {
    plot.push();
    plot.translate(-0.6, 1.7, -2.5);
    plot.rotate(23, {1, 0, 1});
    for (int meridian = 0; meridian < 9; ++meridian) {
        plot.rotate(20, {0, 1, 0});
        plot.circle(0, 0, 1.1);
    }
    plot.pop();
}

}  // namespace

int main(int argc, char** argv) try {
    plotd::Client plot = plotd::connect();
    plot.open(argc > 1 ? argv[1] : "", {{"page", "a4-landscape"}, {"name", "Colonnade"}});
    plot.projection(plotd::Perspective{.fovy = 62, .near = 0.5, .far = 100});
    plot.look_at({1.4, 1.5, 3}, {-1, 2.3, -8});

    plot.pen(1, plotd::Colour{0x8a97a3}, 0.2);
    draw_floor(plot);
    plot.pen(2, plotd::Colour{0x1c2f5e}, 0.45);
    draw_vault(plot);
    plot.pen(3, plotd::Colour{0xc8401e}, 0.35);
    draw_globe(plot);

    for (const std::string& file : plot.end(true).files) {
        std::cout << file << '\n';
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
