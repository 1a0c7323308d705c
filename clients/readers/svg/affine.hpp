// Points and transforms of the plane, which is all that SVG needs of a Matrix.
#pragma once

#include <cmath>

#include "plotd/protocol/geometry/matrix.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd::svg {

// In the user units of some element, or on the page once it has been transformed.
struct Position {
    double x = 0;
    double y = 0;

    bool operator==(const Position&) const = default;
};

inline Position operator+(Position a, Position b) {
    return {a.x + b.x, a.y + b.y};
}

inline Position operator-(Position a, Position b) {
    return {a.x - b.x, a.y - b.y};
}

inline double cross(Position a, Position b) {
    return a.x * b.y - a.y * b.x;
}

// As in matrix(a b c d e f): x' = a·x + c·y + e and y' = b·x + d·y + f.
struct Affine {
    double a = 1;
    double b = 0;
    double c = 0;
    double d = 1;
    double e = 0;
    double f = 0;

    static Affine translation(Position offset) { return {1, 0, 0, 1, offset.x, offset.y}; }
    static Affine scaling(double x, double y) { return {x, 0, 0, y, 0, 0}; }

    // From the unit square onto `box`, as objectBoundingBox units need.
    static Affine onto(const Rect& box) {
        return {box.width(), 0, 0, box.height(), box.left, box.top};
    }

    // Turns the x axis towards the y axis, and then moves the origin to `origin`.
    static Affine rotation(double degrees, Position origin = {}) {
        const Direction turn = direction_at(degrees);
        return {turn.cos, turn.sin, -turn.sin, turn.cos, origin.x, origin.y};
    }

    double determinant() const { return a * d - b * c; }
    double mean_scale() const { return std::sqrt(std::abs(determinant())); }
};

inline Position operator*(const Affine& m, Position p) {
    return {m.a * p.x + m.c * p.y + m.e, m.b * p.x + m.d * p.y + m.f};
}

// Applies `n`, then `m`.
inline Affine operator*(const Affine& m, const Affine& n) {
    const Position origin = m * Position{n.e, n.f};
    return {m.a * n.a + m.c * n.b,
            m.b * n.a + m.d * n.b,
            m.a * n.c + m.c * n.d,
            m.b * n.c + m.d * n.d,
            origin.x,
            origin.y};
}

inline Affine inverted(const Affine& m) {
    const double scale = 1 / m.determinant();
    return Affine{m.d * scale, -m.b * scale, -m.c * scale, m.a * scale} *
           Affine::translation({-m.e, -m.f});
}

inline Rect bounds_after(const Affine& matrix, const Rect& rectangle) {
    Rect bounds = Rect::none();
    if (rectangle.is_empty()) {
        return bounds;
    }
    for (const double x : {rectangle.left, rectangle.right}) {
        for (const double y : {rectangle.top, rectangle.bottom}) {
            const Position corner = matrix * Position{x, y};
            bounds.include({corner.x, corner.y});
        }
    }
    return bounds;
}

// `m` with `centre` in the place of the origin.
inline Affine about(Position centre, const Affine& m) {
    return Affine::translation(centre) * m * Affine::translation({-centre.x, -centre.y});
}

}  // namespace plotd::svg
