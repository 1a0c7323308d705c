#include "plotd/protocol/geometry/matrix.hpp"

#include <fmt/format.h>

#include <numbers>

#include "plotd/protocol/base/error.hpp"

namespace plotd {
namespace {

Vector3 unit(Vector3 v, const char* fault_if_zero) {
    const double length = std::hypot(v.x, v.y, v.z);
    if (length == 0) {
        throw Error(fault_if_zero);
    }
    return {v.x / length, v.y / length, v.z / length};
}

void check_volume(double width, double height, double depth) {
    if (width == 0 || height == 0 || depth == 0) {
        throw Error("the view volume is flat: opposite sides must differ, and near and far too");
    }
}

}  // namespace

Direction direction_at(double degrees) {
    int quarters = 0;
    const double rest = std::remquo(degrees, 90.0, &quarters) * (std::numbers::pi / 180);
    Direction direction{std::cos(rest), std::sin(rest)};
    for (int turn = 0; turn < (quarters & 3); ++turn) {
        direction = {-direction.sin, direction.cos};
    }
    return direction;
}

Matrix Matrix::from_rows(std::span<const double> numbers) {
    if (numbers.size() != 16) {
        throw Error(fmt::format("a matrix has 16 numbers, not {}", numbers.size()));
    }
    Matrix matrix;
    for (std::size_t i = 0; i < 16; ++i) {
        matrix.rows[i / 4][i % 4] = numbers[i];
    }
    return matrix;
}

Matrix Matrix::affine(double a, double b, double c, double d, double e, double f) {
    return {{{{a, c, 0, e}, {b, d, 0, f}, {0, 0, 1, 0}, {0, 0, 0, 1}}}};
}

Matrix Matrix::translation(Vector3 offset) {
    return {{{{1, 0, 0, offset.x}, {0, 1, 0, offset.y}, {0, 0, 1, offset.z}, {0, 0, 0, 1}}}};
}

Matrix Matrix::scaling(Vector3 factors) {
    return {{{{factors.x, 0, 0, 0}, {0, factors.y, 0, 0}, {0, 0, factors.z, 0}, {0, 0, 0, 1}}}};
}

Matrix Matrix::rotation(double degrees, Vector3 axis) {
    const auto [x, y, z] = unit(axis, "the axis of a rotation cannot be 0 0 0");
    const auto [c, s] = direction_at(degrees);
    const double k = 1 - c;
    return {{{
        {x * x * k + c, x * y * k - z * s, x * z * k + y * s, 0},
        {y * x * k + z * s, y * y * k + c, y * z * k - x * s, 0},
        {z * x * k - y * s, z * y * k + x * s, z * z * k + c, 0},
        {0, 0, 0, 1},
    }}};
}

Matrix Matrix::look_at(Vector3 eye, Vector3 target, Vector3 up) {
    const Vector3 back = unit({eye.x - target.x, eye.y - target.y, eye.z - target.z},
                              "the eye and the point that it looks at are the same");
    const Vector3 right =
        unit(cross(up, back), "the up direction lies along the line of sight; give another");
    const Vector3 above = cross(back, right);
    const Matrix turn{{{
        {right.x, right.y, right.z, 0},
        {above.x, above.y, above.z, 0},
        {back.x, back.y, back.z, 0},
        {0, 0, 0, 1},
    }}};
    return turn * translation({-eye.x, -eye.y, -eye.z});
}

Matrix Matrix::frustum(double left, double right, double bottom, double top, double near,
                       double far) {
    if (!(near > 0 && far > 0)) {
        throw Error("near and far are distances in front of the eye, and must be above 0");
    }
    const double width = right - left;
    const double height = top - bottom;
    const double depth = far - near;
    check_volume(width, height, depth);
    return {{{
        {2 * near / width, 0, (right + left) / width, 0},
        {0, 2 * near / height, (top + bottom) / height, 0},
        {0, 0, -(far + near) / depth, -2 * near * (far / depth)},
        {0, 0, -1, 0},
    }}};
}

Matrix Matrix::ortho(double left, double right, double bottom, double top, double near,
                     double far) {
    const double width = right - left;
    const double height = top - bottom;
    const double depth = far - near;
    check_volume(width, height, depth);
    return {{{
        {2 / width, 0, 0, -(right + left) / width},
        {0, 2 / height, 0, -(top + bottom) / height},
        {0, 0, -2 / depth, -(far + near) / depth},
        {0, 0, 0, 1},
    }}};
}

Matrix Matrix::perspective(double fovy, double aspect, double near, double far) {
    if (!(fovy > 0 && fovy < 180)) {
        throw Error(fmt::format("a field of view lies between 0 and 180 degrees, not {}", fovy));
    }
    const Direction edge = direction_at(fovy / 2);
    const double top = near * edge.sin / edge.cos;
    return frustum(-top * aspect, top * aspect, -top, top, near, far);
}

bool Matrix::is_finite() const {
    return std::ranges::all_of(rows, [](const auto& row) {
        return std::ranges::all_of(row, [](double entry) { return std::isfinite(entry); });
    });
}

Matrix operator*(const Matrix& first, const Matrix& second) {
    Matrix product;
    for (std::size_t i = 0; i < 4; ++i) {
        for (std::size_t j = 0; j < 4; ++j) {
            product.rows[i][j] = 0;
            for (std::size_t k = 0; k < 4; ++k) {
                product.rows[i][j] += first.rows[i][k] * second.rows[k][j];
            }
        }
    }
    return product;
}

Point operator*(const Matrix& matrix, const Point& point) {
    const auto dot = [&](const std::array<double, 4>& row) {
        return row[0] * point.x + row[1] * point.y + row[2] * point.z + row[3] * point.w;
    };
    return {dot(matrix.rows[0]), dot(matrix.rows[1]), dot(matrix.rows[2]), dot(matrix.rows[3])};
}

Matrix affine_inverse(const Matrix& matrix) {
    const auto& m = matrix.rows;
    const double scale = 1 / (m[0][0] * m[1][1] - m[0][1] * m[1][0]);
    return Matrix::affine(scale * m[1][1], -scale * m[1][0], -scale * m[0][1], scale * m[0][0],
                          scale * (m[0][1] * m[1][3] - m[1][1] * m[0][3]),
                          scale * (m[1][0] * m[0][3] - m[0][0] * m[1][3]));
}

double greatest_stretch(const Matrix& matrix) {
    const auto& m = matrix.rows;
    return (std::hypot(m[0][0] + m[1][1], m[1][0] - m[0][1]) +
            std::hypot(m[0][0] - m[1][1], m[1][0] + m[0][1])) /
           2;
}

Matrix rigid_inverse(const Matrix& matrix) {
    const auto& m = matrix.rows;
    return Matrix::affine(m[0][0], m[0][1], m[1][0], m[1][1], 0, 0) *
           Matrix::translation({-m[0][3], -m[1][3], 0});
}

}  // namespace plotd
