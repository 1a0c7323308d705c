#include "plotd/daemon/mesh/triangulate.hpp"

namespace plotd {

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

    // A face that crosses itself may have no ear, and is then cut anywhere.
    std::size_t patience = 32 * ring.size();
    for (std::size_t at = 1; ring.size() >= 3; at %= ring.size()) {
        budget.check();
        const Triangle ear{ring[(at + ring.size() - 1) % ring.size()], ring[at],
                           ring[(at + 1) % ring.size()]};
        const auto intrudes = [&](std::uint32_t p) {
            return std::ranges::find(ear, p) == ear.end() && turns_left(ear[0], ear[1], p) &&
                   turns_left(ear[1], ear[2], p) && turns_left(ear[2], ear[0], p);
        };
        if (patience == 0 ||
            (turns_left(ear[0], ear[1], ear[2]) && std::ranges::none_of(ring, intrudes))) {
            out.push_back(ear);
            ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(at));
        } else {
            --patience;
        }
        ++at;
    }
}

}  // namespace plotd
