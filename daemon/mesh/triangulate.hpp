// Cuts a face into triangles.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "plotd/protocol/budget.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

using Triangle = std::array<std::uint32_t, 3>;

// Newell's normal, which also works for a face that is concave or not quite flat. Its length is
// twice the face's area.
Vector3 face_normal(std::span<const Vector3> points, std::span<const std::uint32_t> face);

// Cuts off ears. A face with n corners adds n − 2 triangles to `out`.
void triangulate(std::span<const Vector3> points, std::span<const std::uint32_t> face,
                 Vector3 normal, const Budget& budget, std::vector<Triangle>& out);

}  // namespace plotd
