// Hidden lines and bounding boxes, through a real daemon.
#include <fmt/format.h>

#include "bench.hpp"
#include "daemon_process.hpp"

namespace plotd::bench {
namespace {

// A rippled torus, which hides much of itself. It has two triangles for each of its points.
void send_torus(Canvas& canvas, std::uint32_t rings, std::uint32_t sides) {
    canvas.command(DefineMesh{});
    for (std::uint32_t i = 0; i < rings; ++i) {
        DefineMesh part{.appends = true};
        const Direction round = direction_at(360.0 * i / rings);
        for (std::uint32_t j = 0; j < sides; ++j) {
            const Direction tube = direction_at(360.0 * j / sides);
            const double radius =
                0.9 + 0.2 * direction_at(360.0 * (9.0 * i / rings + 3.0 * j / sides)).sin;
            part.positions.insert(part.positions.end(),
                                  {(2 + radius * tube.cos) * round.cos, radius * tube.sin,
                                   (2 + radius * tube.cos) * round.sin});
        }
        canvas.command(part);
    }
    for (std::uint32_t i = 0; i < rings; ++i) {
        DefineMesh part{.appends = true, .face_sizes = std::vector<std::uint32_t>(2UL * sides, 3)};
        for (std::uint32_t j = 0; j < sides; ++j) {
            const auto at = [&](std::uint32_t di, std::uint32_t dj) {
                return (i + di) % rings * sides + (j + dj) % sides;
            };
            part.indices.insert(part.indices.end(),
                                {at(0, 0), at(0, 1), at(1, 1), at(0, 0), at(1, 1), at(1, 0)});
        }
        canvas.command(part);
    }
}

}  // namespace

void meshes() {
    const DaemonProcess daemon;
    Client client = daemon.connect();
    const auto torus = [&](std::uint32_t rings, std::uint32_t sides, const char* hides) {
        return [&client, rings, sides, hides] {
            client.open("svg", {{"hidden-lines", hides}});
            send_torus(client, rings, sides);
            client.projection(Perspective{62, 1, 30});
            client.look_at({5, 4, 7}, {});
            client.command(DrawMesh{});
            std::filesystem::remove(client.end().files.at(0));
        };
    };
    const std::vector<double> times =
        race({torus(400, 125, "off"), torus(400, 125, "on"), torus(1250, 400, "on")}, 3);
    report("mesh of 100,000 triangles to SVG, with hidden lines", 1000 * times[1], "ms");
    report("mesh: that time over its wireframe's", times[1] / times[0], "×", at_most(10));
    report("mesh: time for a million triangles over that for 100,000", times[2] / times[1], "×",
           at_most(15));
    report("mesh: the daemon's peak memory for a million", daemon.peak_mebibytes(), "MiB",
           at_most(200));

    const auto crowd = [&](const char* bounds) {
        return [&client, bounds] {
            client.open("null", {{"bounds", bounds}});
            send_torus(client, 100, 25);
            client.projection(Matrix::ortho(-4, 76, -4, 76, -9, 9));
            for (int row = 0; row < 100; ++row) {
                for (int column = 0; column < 100; ++column) {
                    client.push();
                    client.translate(8 * column, 8 * row);
                    client.command(DrawMesh{});
                    client.pop();
                }
            }
            client.end();
        };
    };
    const std::vector<double> crowd_times = race({crowd("on"), crowd("off")}, 3);
    report("10,000 meshes, 99% out of view: speed with bounding boxes over without",
           crowd_times[1] / crowd_times[0], "×", at_least(10));
}

}  // namespace plotd::bench
