// DXF's arcs, bulges and splines as paths.
#pragma once

#include "plotd/clients/readers/dxf/records.hpp"
#include "plotd/clients/readers/svg/path.hpp"
#include "plotd/protocol/budget.hpp"
#include "plotd/protocol/geometry/matrix.hpp"

namespace plotd::dxf {

using svg::Affine;
using svg::Path;
using svg::Position;

inline Position flat(Vector3 v) {
    return {v.x, v.y};
}

inline double length_of(Position v) {
    return std::hypot(v.x, v.y);
}

// A point of the page in whole micrometres, so that rounding does not part ends that meet.
using Spot = std::pair<long long, long long>;

inline Spot spot_of(Position at) {
    return {std::llround(at.x * 1000), std::llround(at.y * 1000)};
}

// The vector of that length, at that angle from the x axis.
Position polar(double degrees, double length);
double degrees_of(Position direction);
double degrees_of(double radians);

// From the plane that an entity's extrusion is normal to, to the world.
Matrix plane_of(Vector3 extrusion);

// From the unit square to the parallelogram that `x` and `y` span at `origin`.
Matrix frame_of(Vector3 origin, Vector3 x, Vector3 y, Vector3 z = {});

// The plane that `normal` stands on, with its x axis along `along`.
Matrix plane_along(Vector3 origin, Vector3 along, Vector3 normal);

// From the world to plane_of(extrusion).
Matrix into_plane_of(Vector3 extrusion);

// What the matrix does to x and y at this z, seen from above.
Affine from_above(const Matrix& matrix, double z = 0);

// Where the matrix puts the point, seen from above.
Position seen(const Matrix& matrix, Vector3 v);

// A move if the path is empty, and otherwise a line unless it is there already.
void go_to(Path& path, Position point);

Path through(std::span<const Vector3> points, const Matrix& to_page, bool is_closed = false);
Path through(std::initializer_list<Position> points, bool is_closed = false);
Path ring_between(Position corner, Position opposite);

// Of a clip or a wipeout, where two corners stand for a rectangle.
Path boundary_of(std::span<const Vector3> corners, const Matrix& to_page);

Path transformed(Path path, const Affine& affine);

// Spends on the memory for so many points of a path. The count may be huge, or not a number.
void keep_points(double count, const Budget& budget);

// The path is one stroke. The points stray by a 200,000th of its size, so that it can be enlarged
// to any page.
std::vector<PagePoint> points_along(const Path& path, const Budget& budget);

// From `first` to `last` anticlockwise, in degrees: above 0, and at most 360.
double sweep_between(double first, double last);

// A piece of the unit circle, at most a whole turn, as `shape` transforms it.
Path arc_path(const Affine& shape, double start, double sweep);

Path circle_at(Position centre, double radius, double start = 0, double sweep = 360);

struct Corner {
    Position at;
    double bulge = 0;  // the tangent of a quarter of the arc to the next corner
    double start_width = 0;
    double end_width = 0;
};

// From groups 10, 20, 40, 41 and 42.
std::vector<Corner> corners_of(const Record& record);
Path polyline_path(std::span<const Corner> corners, bool is_closed);

struct Spline {
    std::size_t degree = 0;  // if it is to be worked out from the knots
    std::vector<double> knots;
    std::vector<double> weights;  // empty if they are all 1
    std::vector<Vector3> controls;
    std::vector<Vector3> fits;  // that it passes through, if it has no control points
    Vector3 start_tangent;      // zero if it is free
    Vector3 end_tangent;
    bool is_closed = false;  // control points say that themselves
};

// Throws Error if its numbers do not fit together.
Path spline_path(Spline spline, const Matrix& to_world, const Budget& budget);

}  // namespace plotd::dxf
