#include "plotd/clients/readers/dxf/curves.hpp"

#include <numbers>

#include "plotd/protocol/base/error.hpp"

namespace plotd::dxf {
namespace {

constexpr std::size_t highest_degree = 25;

// By de Boor's algorithm, on points of x, y and weight. `span` is the knot at or before `t`.
Position spline_point(const Spline& spline, std::span<const Vector3> weighted, std::size_t span,
                      double t) {
    const std::size_t degree = spline.degree;
    std::array<Vector3, highest_degree + 1> points;
    std::ranges::copy(weighted.subspan(span - degree, degree + 1), points.begin());
    for (std::size_t round = 1; round <= degree; ++round) {
        for (std::size_t i = degree; i >= round; --i) {
            const double low = spline.knots[span - degree + i];
            const double share = (t - low) / (spline.knots[span + 1 + i - round] - low);
            points.at(i) = points.at(i - 1) * (1 - share) + points.at(i) * share;
        }
    }
    return {points.at(degree).x / points.at(degree).z, points.at(degree).y / points.at(degree).z};
}

// The pieces stray by a 200,000th of the spline's size, so that it can be enlarged to any page.
Path path_by_controls(const Spline& spline, const Matrix& to_world, const Budget& budget) {
    const std::size_t count = spline.controls.size();
    if (spline.degree < 1 || spline.degree > highest_degree || count <= spline.degree ||
        spline.knots.size() != count + spline.degree + 1 || !std::ranges::is_sorted(spline.knots) ||
        std::ranges::any_of(spline.weights, [](double weight) { return weight <= 0; })) {
        throw Error("a spline's degree, knots, weights and control points do not fit together");
    }
    std::vector<Vector3> weighted;
    Rect hull = Rect::none();
    for (std::size_t i = 0; i < count; ++i) {
        const Position at = seen(to_world, spline.controls[i]);
        weighted.push_back(Vector3{at.x, at.y, 1} *
                           (i < spline.weights.size() ? spline.weights[i] : 1));
        hull.include({at.x, at.y});
    }
    const double tolerance = std::max(hull.width(), hull.height()) * 5e-6 + 1e-300;
    Path path;
    for (std::size_t span = spline.degree; span < count; ++span) {
        if (spline.knots[span] == spline.knots[span + 1]) {
            continue;
        }
        const auto at = [&](double share) {
            return spline_point(spline, weighted, span,
                                std::lerp(spline.knots[span], spline.knots[span + 1], share));
        };
        double bend = 0;
        for (const double middle : {0.125, 0.375, 0.625, 0.875}) {
            const Position turn =
                (at(middle + 0.125) - at(middle)) - (at(middle) - at(middle - 0.125));
            bend = std::max(bend, length_of(turn));
        }
        const int pieces = static_cast<int>(std::min(512.0, 1 + std::sqrt(8 * bend / tolerance)));
        budget.spend_about((pieces + 16.0) * static_cast<double>(spline.degree * spline.degree));
        keep_points(pieces, budget);
        for (int piece = 0; piece <= pieces; ++piece) {
            go_to(path, at(static_cast<double>(piece) / pieces));
        }
    }
    return path;
}

double gap(Vector3 a, Vector3 b) {
    return norm(b - a);
}

// The slopes of a cubic spline through the points, parameterised by chord length. DXF does not
// define the slope at a free end, so that is estimated.
std::vector<Vector3> slopes_through(const std::vector<Vector3>& points, const Spline& spline) {
    const std::size_t last = points.size() - 1;
    // Along the parabola through the three points at that end.
    const auto estimate = [&](std::size_t end, std::size_t next, std::size_t further) {
        return (points[next] - points[end]) * 3 -
               (last > 1 ? points[further] - points[next] : Vector3{});
    };
    std::vector<Vector3> slopes(points.size());
    slopes[0] =
        direction_of(spline.start_tangent != Vector3{} ? spline.start_tangent : estimate(0, 1, 2));
    slopes[last] =
        direction_of(spline.end_tangent != Vector3{} ? spline.end_tangent
                                                     : estimate(last, last - 1, last - 2) * -1);
    std::vector<double> above(points.size());
    for (std::size_t i = 1; i < last; ++i) {
        const double before = 1 / gap(points[i - 1], points[i]);
        const double after = 1 / gap(points[i], points[i + 1]);
        const double middle = 2 * (before + after) - before * above[i - 1];
        const Vector3 sum = (points[i] - points[i - 1]) * (3 * before * before) +
                            (points[i + 1] - points[i]) * (3 * after * after);
        above[i] = after / middle;
        slopes[i] = (sum - slopes[i - 1] * before) * (1 / middle);
    }
    for (std::size_t i = last; i-- > 0;) {
        slopes[i] = slopes[i] - slopes[i + 1] * above[i];
    }
    return slopes;
}

// The slopes of a closed spline. The loop is extended past both ends and solved as an open spline.
// An end's effect at least halves at each point, so 40 extra points remove it.
std::vector<Vector3> slopes_round(const std::vector<Vector3>& points) {
    constexpr std::size_t run_on = 40;
    const std::size_t count = points.size() - 1;
    std::vector<Vector3> longer;
    longer.reserve(points.size() + 2 * run_on);
    for (std::size_t i = 0; i < points.size() + 2 * run_on; ++i) {
        longer.push_back(points[(i + (count - 1) * run_on) % count]);
    }
    const std::vector<Vector3> slopes = slopes_through(longer, {});
    return {slopes.begin() + run_on, slopes.end() - run_on};
}

Path path_by_fits(const Spline& spline, const Matrix& to_world) {
    std::vector<Vector3> points = spline.fits;
    if (spline.is_closed && !points.empty()) {
        points.push_back(points.front());
    }
    points.erase(std::unique(points.begin(), points.end(),
                             [](Vector3 a, Vector3 b) { return gap(a, b) < 1e-12; }),
                 points.end());
    if (points.size() < 2) {
        return {};
    }
    const bool is_smooth_loop =
        spline.is_closed && points.size() > 3 && spline.start_tangent == Vector3{};
    const std::vector<Vector3> slopes =
        is_smooth_loop ? slopes_round(points) : slopes_through(points, spline);
    Path path;
    path.move(seen(to_world, points[0]));
    for (std::size_t i = 0; i + 1 < points.size(); ++i) {
        const double third = gap(points[i], points[i + 1]) / 3;
        path.cubic(seen(to_world, points[i] + slopes[i] * third),
                   seen(to_world, points[i + 1] - slopes[i + 1] * third),
                   seen(to_world, points[i + 1]));
    }
    return path;
}

void add_arc(Path& path, const Affine& shape, double start, double sweep) {
    sweep = std::abs(sweep) < 360 ? sweep : std::copysign(360, sweep);
    const int pieces = std::max(1, static_cast<int>(std::ceil(std::abs(sweep) / 90)));
    const double weight = direction_at(sweep / pieces / 2).cos;
    const auto at = [&](double piece, double radius) {
        return shape * polar(start + sweep * piece / pieces, radius);
    };
    go_to(path, at(0, 1));
    for (int piece = 1; piece <= pieces; ++piece) {
        path.quadratic(at(piece - 0.5, 1 / weight), at(piece, 1), weight);
    }
}

}  // namespace

Position polar(double degrees, double length) {
    const Direction direction = direction_at(degrees);
    return {length * direction.cos, length * direction.sin};
}

double degrees_of(Position direction) {
    return degrees_of(std::atan2(direction.y, direction.x));
}

double degrees_of(double radians) {
    return radians * 180 / std::numbers::pi;
}

Matrix frame_of(Vector3 origin, Vector3 x, Vector3 y, Vector3 z) {
    Matrix matrix;
    matrix.rows[0] = {x.x, y.x, z.x, origin.x};
    matrix.rows[1] = {x.y, y.y, z.y, origin.y};
    matrix.rows[2] = {x.z, y.z, z.z, origin.z};
    return matrix;
}

Matrix plane_along(Vector3 origin, Vector3 along, Vector3 normal) {
    const Vector3 x = along == Vector3{} ? Vector3{1, 0, 0} : direction_of(along);
    const Vector3 z = normal == Vector3{} ? Vector3{0, 0, 1} : direction_of(normal);
    return frame_of(origin, x, cross(z, x), z);
}

Matrix plane_of(Vector3 extrusion) {
    const Vector3 z = extrusion == Vector3{} ? Vector3{0, 0, 1} : direction_of(extrusion);
    const bool is_upright = std::abs(z.x) < 1.0 / 64 && std::abs(z.y) < 1.0 / 64;
    const Vector3 x = direction_of(cross(is_upright ? Vector3{0, 1, 0} : Vector3{0, 0, 1}, z));
    return frame_of({}, x, cross(z, x), z);
}

Matrix into_plane_of(Vector3 extrusion) {
    const auto m = plane_of(extrusion).rows;
    return frame_of({}, {m[0][0], m[0][1], m[0][2]}, {m[1][0], m[1][1], m[1][2]},
                    {m[2][0], m[2][1], m[2][2]});
}

Affine from_above(const Matrix& matrix, double z) {
    const auto& m = matrix.rows;
    return {m[0][0], m[1][0], m[0][1], m[1][1], m[0][2] * z + m[0][3], m[1][2] * z + m[1][3]};
}

Position seen(const Matrix& matrix, Vector3 v) {
    return from_above(matrix, v.z) * Position{v.x, v.y};
}

void go_to(Path& path, Position point) {
    const Position step = point - path.current();
    if (path.empty()) {
        path.move(point);
    } else if (std::abs(step.x) + std::abs(step.y) >
               1e-12 * (std::abs(point.x) + std::abs(point.y))) {
        path.line(point);
    }
}

Path through(std::span<const Vector3> points, const Matrix& to_page, bool is_closed) {
    Path path;
    for (std::size_t i = 0; !points.empty() && i < points.size() + (is_closed ? 1 : 0); ++i) {
        path.go_to(seen(to_page, points[i % points.size()]), i != 0);
    }
    return path;
}

Path through(std::initializer_list<Position> points, bool is_closed) {
    Path path;
    path.add_polyline(points);
    if (is_closed) {
        path.line(*points.begin());
    }
    return path;
}

Path ring_between(Position corner, Position opposite) {
    return through({corner, {opposite.x, corner.y}, opposite, {corner.x, opposite.y}}, true);
}

Path boundary_of(std::span<const Vector3> corners, const Matrix& to_page) {
    return corners.size() == 2
               ? transformed(ring_between(flat(corners[0]), flat(corners[1])), from_above(to_page))
               : through(corners, to_page, true);
}

Path transformed(Path path, const Affine& affine) {
    path.transform(affine);
    return path;
}

// A path has room for up to twice its nodes.
void keep_points(double count, const Budget& budget) {
    budget.keep(
        static_cast<std::uint64_t>((count < 1e15 ? count : 1e15) * 1.5 * sizeof(svg::Node)));
}

std::vector<PagePoint> points_along(const Path& path, const Budget& budget) {
    std::vector<PagePoint> points;
    if (!path.empty()) {
        const Rect hull = path.bounds();
        svg::flatten(path.nodes(), (hull.width() + hull.height()) * 5e-6 + 1e-300, points);
        budget.keep(std::uint64_t{sizeof(PagePoint)} * points.size());
    }
    return points;
}

double sweep_between(double first, double last) {
    const double sweep = last - first - 360 * std::floor((last - first) / 360);
    return sweep < 1e-7 ? 360 : sweep;
}

Path arc_path(const Affine& shape, double start, double sweep) {
    Path path;
    add_arc(path, shape, start, sweep);
    return path;
}

Path circle_at(Position centre, double radius, double start, double sweep) {
    return arc_path({radius, 0, 0, radius, centre.x, centre.y}, start, sweep);
}

std::vector<Corner> corners_of(const Record& record) {
    std::vector<Corner> corners;
    for (const Tag& tag : record.tags) {
        if (tag.code == 10) {
            corners.push_back({{tag.number(), 0}});
        } else if (!corners.empty() && (tag.code == 20 || tag.code == 42)) {
            (tag.code == 20 ? corners.back().at.y : corners.back().bulge) = tag.number();
        } else if (!corners.empty() && (tag.code == 40 || tag.code == 41)) {
            (tag.code == 40 ? corners.back().start_width : corners.back().end_width) = tag.number();
        }
    }
    return corners;
}

Path polyline_path(std::span<const Corner> corners, bool is_closed) {
    Path path;
    for (std::size_t i = 0; i + (is_closed ? 0 : 1) < corners.size(); ++i) {
        const Position from = corners[i].at;
        const double bulge = corners[i].bulge;
        const Position to = corners[(i + 1) % corners.size()].at;
        go_to(path, from);
        if (std::abs(bulge) < 1e-6 || from == to) {
            go_to(path, to);
            continue;
        }
        const Position chord = to - from;
        const double rise = (1 / bulge - bulge) / 4;
        const Position centre =
            from + Position{chord.x / 2 - rise * chord.y, chord.y / 2 + rise * chord.x};
        const Position radius = from - centre;
        add_arc(path, {radius.x, radius.y, -radius.y, radius.x, centre.x, centre.y}, 0,
                degrees_of(4 * std::atan(bulge)));
        path.nodes().back().at = to;
    }
    return path;
}

Path spline_path(Spline spline, const Matrix& to_world, const Budget& budget) {
    const std::size_t count = spline.controls.size();
    if (count == 0) {
        return path_by_fits(spline, to_world);
    }
    if (spline.degree == 0) {
        spline.degree = spline.knots.size() > count ? spline.knots.size() - count - 1
                                                    : std::min<std::size_t>(3, count - 1);
    }
    // Without knots, it runs evenly from its first control point to its last.
    if (spline.knots.empty() && spline.degree < count) {
        for (std::size_t i = 0; i <= count + spline.degree; ++i) {
            spline.knots.push_back(static_cast<double>(std::clamp(i, spline.degree, count)));
        }
    }
    return path_by_controls(spline, to_world, budget);
}

}  // namespace plotd::dxf
