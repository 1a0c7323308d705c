// DXF's arcs, bulges and splines as paths.
#pragma once

#include "plotd/clients/readers/dxf/records.hpp"
#include "plotd/clients/readers/svg/path.hpp"
#include "plotd/protocol/geometry/matrix.hpp"

namespace plotd::dxf {

using svg::Affine;
using svg::Path;
using svg::Position;

// From the plane that an entity's extrusion is normal to, to the world.
Matrix plane_of(Vector3 extrusion);

// What the matrix does to x and y at this z, seen from above.
Affine from_above(const Matrix& matrix, double z = 0);

// Where the matrix puts the point, seen from above.
Position seen(const Matrix& matrix, Vector3 v);

// A move if the path is empty, and otherwise a line unless it is there already.
void go_to(Path& path, Position point);

// From `first` to `last` anticlockwise, in degrees: above 0, and at most 360.
double sweep_between(double first, double last);

// Goes on to a piece of the unit circle, as `shape` transforms it.
void add_arc(Path& path, const Affine& shape, double start, double sweep);

struct Corner {
    Position at;
    double bulge = 0;  // the tangent of a quarter of the arc to the next corner
};

// From groups 10, 20 and 42.
std::vector<Corner> corners_of(const Record& record);
void add_polyline(Path& path, std::span<const Corner> corners, bool is_closed);

struct Spline {
    std::size_t degree = 3;
    std::vector<double> knots;
    std::vector<double> weights;  // empty if they are all 1
    std::vector<Vector3> controls;
    std::vector<Vector3> fits;  // that it passes through, if it has no control points
    Vector3 start_tangent;      // zero if it is free
    Vector3 end_tangent;
    bool is_closed = false;  // control points say that themselves
};

// Throws Error if its numbers do not fit together.
void add_spline(Path& path, const Spline& spline, const Matrix& to_world);

}  // namespace plotd::dxf
