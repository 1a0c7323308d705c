// A program written against release 0.1.0. It uses the two headers that its manual showed.

#include <array>
#include <iostream>

#include <plotd/canvas.hpp>
#include <plotd/client.hpp>

namespace {

void draw(plotd::Canvas& canvas) {
    using namespace plotd;
    canvas.pen(2, Colour{0xff0000}, 0.5);
    canvas.move(-10, 10);
    canvas.draw(40, 10);
    canvas.quadratic({50, 20}, {40, 30});
    canvas.close();
    canvas.circle(50, 50, 10);
    canvas.text(10, 90, "A");
    canvas.begin_fill({.hatching = {.spacing = 2}, .hatches = true});
    canvas.polyline(std::array{70.0, 70.0, 90.0, 70.0, 90.0, 90.0});
    canvas.end_shape();
    VertexBatch batch;
    batch.add(Action::move, Matrix::translation({1, 2, 0}) * Point{});
    batch.add(Action::draw, {9, 2});
    canvas.command(batch.view());
    canvas.projection(Perspective{60, 1, 9});
    canvas.look_at({0, 0, 4}, {});
    canvas.command(DefineMesh{1, false, {0, 0, 0, 1, 0, 0, 0, 1, 0}, {3}, {0, 1, 2}});
    canvas.command(DrawMesh{1});
}

}  // namespace

int main() try {
    plotd::Client client = plotd::connect();
    const std::uint64_t id = client.open("svg", {{"page", "100x100"}, {"name", "C++"}});
    draw(client);
    std::cout << client.sync().vertices << '\n';
    const plotd::JobReport job = client.end(true);
    std::cout << to_string(job.state) << ' ' << job.name << ' ' << job.strokes << ' '
              << job.drawn_mm << ' ' << job.files.size() << ' ' << (client.show(id) == job) << '\n';
    const plotd::JobRequest again{plotd::JobRequest::Verb::reprint, id, 0, false, {{"null"}, {}}};
    std::cout << client.ask<plotd::JobReport>(again).strokes << ' '
              << client.devices().devices.at(0).name << ' ' << client.status().open_jobs << '\n';
    try {
        client.resume(id);
    } catch (const plotd::DaemonError& error) {
        std::cout << "refused " << error.fault().job << '\n';
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
