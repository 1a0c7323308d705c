#include "plotd/canvas.hpp"

#include <array>

namespace plotd {

void Canvas::polyline(std::span<const double> coordinates, std::size_t dimensions) {
    if (dimensions < 2 || dimensions > 4 || coordinates.size() % dimensions != 0) {
        throw Error("a polyline needs whole points of 2, 3 or 4 numbers each");
    }
    constexpr std::array<std::uint32_t, 1> first_vertex{0};
    std::span<const std::uint32_t> moves = first_vertex;
    const bool is_dot = coordinates.size() == dimensions;
    while (!coordinates.empty()) {
        const std::size_t count = std::min(coordinates.size(), VertexBatch::full_size * dimensions);
        command(Vertices{dimensions, coordinates.first(count), moves});
        coordinates = coordinates.subspan(count);
        moves = {};
    }
    if (is_dot) {
        close();
    }
}

void Canvas::polygon(std::span<const double> coordinates, std::size_t dimensions) {
    polyline(coordinates, dimensions);
    if (coordinates.size() > dimensions) {
        close();
    }
}

void Canvas::rect(double x, double y, double width, double height) {
    polygon(std::array{x, y, x + width, y, x + width, y + height, x, y + height});
}

void Canvas::dot(double x, double y) {
    move(x, y);
    draw(x, y);
}

void Canvas::command(const DrawingCommand& command) {
    send_batch();
    send(command, line_);
}

void Canvas::send_batch() {
    if (batch_.empty()) {
        return;
    }
    try {
        send(batch_.view(), batch_line_);
    } catch (...) {
        batch_.clear();  // it belongs to the job that failed, not to the next
        throw;
    }
    batch_.clear();
}

}  // namespace plotd
