// 4 × 4 transforms of column vectors, with OpenGL's conventions. Angles are in degrees.
#pragma once

#include <array>
#include <span>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// The named constructors throw Error where their arguments describe no transform.
struct Matrix {
    std::array<std::array<double, 4>, 4> rows{{
        {1, 0, 0, 0},
        {0, 1, 0, 0},
        {0, 0, 1, 0},
        {0, 0, 0, 1},
    }};

    // Sixteen numbers, row by row.
    static Matrix from_rows(std::span<const double> numbers);
    // As SVG's matrix(a b c d e f): x' = a·x + c·y + e and y' = b·x + d·y + f.
    static Matrix affine(double a, double b, double c, double d, double e, double f);
    static Matrix translation(Vector3 offset);
    static Matrix scaling(Vector3 factors);
    // About the z axis a positive angle turns +x towards +y, which is clockwise on the page.
    static Matrix rotation(double degrees, Vector3 axis = {0, 0, 1});
    static Matrix look_at(Vector3 eye, Vector3 target, Vector3 up = {0, 1, 0});

    static Matrix frustum(double left, double right, double bottom, double top, double near,
                          double far);
    static Matrix ortho(double left, double right, double bottom, double top, double near,
                        double far);
    static Matrix perspective(double fovy, double aspect, double near, double far);

    bool is_finite() const;
    bool operator==(const Matrix&) const = default;
};

// Applies `second`, then `first`.
Matrix operator*(const Matrix& first, const Matrix& second);
Point operator*(const Matrix& matrix, const Point& point);

// For a matrix that only turns, mirrors and shifts the xy plane.
Matrix rigid_inverse(const Matrix& matrix);

// These two are for an affine map of the xy plane. The inverse of one that flattens the plane is
// not finite.
Matrix affine_inverse(const Matrix& matrix);
double greatest_stretch(const Matrix& matrix);

struct Direction {
    double cos;
    double sin;
};

// Exact at multiples of 90°, so that a line on the page's edge is still on an edge
// after a quarter turn.
Direction direction_at(double degrees);

}  // namespace plotd
