// An icosahedron that tumbles towards the eye, through the near plane, and away again. The display
// sets the pace: frame() returns as fast as it takes frames.
//
//     example-spinning-solid DEVICE [SECONDS]
#include <cmath>
#include <iostream>
#include <numbers>
#include <plotd/client.hpp>

namespace {

// The corners of three golden rectangles. Those that are 2 apart share an edge.
void draw_icosahedron(plotd::Canvas& plot) {
    std::vector<plotd::Vector3> corners;
    for (const double a : {-1.0, 1.0}) {
        for (const double b : {-std::numbers::phi, std::numbers::phi}) {
            corners.insert(corners.end(), {{0, a, b}, {a, b, 0}, {b, 0, a}});
        }
    }
    for (std::size_t i = 0; i < corners.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j) {
            if (norm(corners[i] - corners[j]) < 2.1) {
                plot.move(corners[i].x, corners[i].y, corners[i].z);
                plot.draw(corners[j].x, corners[j].y, corners[j].z);
            }
        }
    }
}

}  // namespace

int main(int argc, char** argv) try {
    constexpr double frames_a_second = 60;
    const double seconds = argc > 2 ? std::stod(argv[2]) : 8;

    plotd::Client plot = plotd::connect();
    plot.open(argc > 1 ? argv[1] : "", {{"page", "200x200"}, {"name", "Spinning solid"}});
    plot.projection(plotd::Perspective{.fovy = 55, .near = 1, .far = 30});
    for (int frame = 0; frame < seconds * frames_a_second; ++frame) {
        const double time = frame / frames_a_second;
        plot.push();
        plot.translate(0, 0, -4.5 - 4 * std::cos(time * std::numbers::pi / 4));
        plot.rotate(45 * time, {1, 2, 0.5});
        draw_icosahedron(plot);
        plot.pop();
        plot.frame(1 / frames_a_second);
    }
    for (const std::string& file : plot.end(true).files) {
        std::cout << file << '\n';
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
