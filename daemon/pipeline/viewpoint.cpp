#include "plotd/daemon/pipeline/viewpoint.hpp"

namespace plotd {
namespace {

constexpr double ambient_light = 0.2;
constexpr double direct_light = 0.74;

// The inverse transpose, times some positive factor. It is made of cofactors, so it also exists for
// a matrix that flattens space.
Matrix inverse_transpose(const Matrix& matrix) {
    Matrix result;
    for (std::size_t row = 0; row < 4; ++row) {
        for (std::size_t column = 0; column < 4; ++column) {
            const auto minor_row = [&](std::size_t i) {
                const auto& entries = matrix.rows[i + (i >= row ? 1 : 0)];
                return Vector3{entries[column == 0 ? 1 : 0], entries[column <= 1 ? 2 : 1],
                               entries[column <= 2 ? 3 : 2]};
            };
            result.rows[row][column] = ((row + column) % 2 == 0 ? 1 : -1) *
                                       dot(minor_row(0), cross(minor_row(1), minor_row(2)));
        }
    }
    double determinant = 0;
    for (std::size_t column = 0; column < 4; ++column) {
        determinant += matrix.rows[0][column] * result.rows[0][column];
    }
    for (auto& row : result.rows) {
        for (double& entry : row) {
            entry = determinant < 0 ? -entry : entry;
        }
    }
    return result;
}

}  // namespace

// The eye is the point that goes to (0, 0, −1, 0) in clip space.
Viewpoint::Viewpoint(const Camera& camera, Vector3 light)
    : normal_transform_(inverse_transpose(camera.model())) {
    const auto [x, y, z, w] = inverse_transpose(camera.to_clip().matrix()).rows[2];
    eye_ = {-x, -y, -z, -w};

    // The page's y runs down, and the identity's z away from the viewer.
    const auto& projection = camera.projection().rows;
    light_ = direction_of({light.x, projection[1][1] < 0 ? -light.y : light.y,
                           projection[2][2] > 0 ? -light.z : light.z});
}

double Viewpoint::brightness(Vector3 normal) const {
    const Point turned = normal_transform_ * Point{normal.x, normal.y, normal.z, 0};
    return ambient_light +
           direct_light * std::max(0.0, dot(direction_of({turned.x, turned.y, turned.z}), light_));
}

}  // namespace plotd
