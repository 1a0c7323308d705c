#include "plotd/daemon/mesh/triangulate.hpp"

namespace plotd {
namespace {

// Whether the face turns left at every corner, by more than rounding, and goes round only once.
bool is_strictly_convex(std::span<const Vector3> points, std::span<const std::uint32_t> face,
                        Vector3 normal) {
    constexpr double least_turn = 1e-7;  // in radians
    const auto edge = [&](std::size_t i) {
        return direction_of(points[face[(i + 1) % face.size()]] - points[face[i % face.size()]]);
    };
    const Vector3 up = direction_of(normal);
    const Vector3 first = edge(0);
    const auto is_past_half_turn = [&](Vector3 along) { return dot(cross(first, along), up) < 0; };
    int half_turns = 0;
    Vector3 before = first;
    for (std::size_t i = 1; i <= face.size(); ++i) {
        const Vector3 after = edge(i);
        if (!(dot(cross(before, after), up) > least_turn)) {
            return false;
        }
        half_turns += is_past_half_turn(before) != is_past_half_turn(after) ? 1 : 0;
        before = after;
    }
    return half_turns == 2;
}

}  // namespace

Vector3 face_normal(std::span<const Vector3> points, std::span<const std::uint32_t> face) {
    Vector3 normal;
    for (std::size_t i = 2; i < face.size(); ++i) {
        normal = normal +
                 cross(points[face[i - 1]] - points[face[0]], points[face[i]] - points[face[0]]);
    }
    return normal;
}

void triangulate(std::span<const Vector3> points, std::span<const std::uint32_t> face,
                 Vector3 normal, const Budget& budget, std::vector<Triangle>& out) {
    if (face.size() == 3) {
        return out.push_back({face[0], face[1], face[2]});
    }
    const auto turns_left = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
        return dot(cross(points[b] - points[a], points[c] - points[a]), normal) >= 0;
    };
    std::vector<std::uint32_t> ring(face.begin(), face.end());

    // Every corner of a convex face is an ear. Proving that for each would take quadratic time.
    constexpr std::size_t most_corners_searched = 16;
    const bool is_convex =
        face.size() > most_corners_searched && is_strictly_convex(points, face, normal);

    // A face that crosses itself may have no ear, and is then cut anywhere.
    std::size_t tries_left = 32 * ring.size();
    for (std::size_t at = 1; ring.size() >= 3; at %= ring.size()) {
        budget.check();
        const Triangle ear{ring[(at + ring.size() - 1) % ring.size()], ring[at],
                           ring[(at + 1) % ring.size()]};
        const auto intrudes = [&](std::uint32_t p) {
            return std::ranges::find(ear, p) == ear.end() && turns_left(ear[0], ear[1], p) &&
                   turns_left(ear[1], ear[2], p) && turns_left(ear[2], ear[0], p);
        };
        if (is_convex || tries_left == 0 ||
            (turns_left(ear[0], ear[1], ear[2]) && std::ranges::none_of(ring, intrudes))) {
            out.push_back(ear);
            ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(at));
        } else {
            --tries_left;
        }
        ++at;
    }
}

}  // namespace plotd
