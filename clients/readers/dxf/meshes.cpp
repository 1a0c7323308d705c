// Faces and meshes, as a wireframe.
#include "plotd/clients/readers/dxf/entities.hpp"
#include "plotd/clients/readers/dxf/wireframe.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd::dxf {
namespace {

Vector3 mesh_point(std::span<const Vector3> points, double index) {
    if (!(index >= 0 && index < static_cast<double>(points.size()))) {
        throw Error("a face of a mesh has a corner that the mesh lacks");
    }
    return points[static_cast<std::size_t>(index)];
}

}  // namespace

void Wireframe::add(Path edge, const Setting& setting) {
    gatherer_.budget.keep(200);
    if (edge.empty()) {
        return;
    }
    const Rect box = bounds_within(edge, nullptr);
    const Spot first = spot_of(edge.nodes().front().at);
    const Spot last = spot_of(edge.current());
    const Spot low = spot_of({box.left, box.top});
    const Spot high = spot_of({box.right, box.bottom});
    if (low != high &&
        drawn_.insert({std::min(first, last), std::max(first, last), low, high}).second) {
        gatherer_.add_line(std::move(edge), setting);
    }
}

void Wireframe::add_face(std::span<const Vector3> points, std::span<const double> corners,
                         const Setting& setting) {
    for (std::size_t i = 0; i < corners.size(); ++i) {
        add(mesh_point(points, corners[i]), mesh_point(points, corners[(i + 1) % corners.size()]),
            setting);
    }
}

void Wireframe::add_grid(std::span<const Vector3> points, std::size_t columns, bool closes_columns,
                         bool closes_rows, const Setting& setting) {
    if (columns == 0 || points.size() % columns != 0) {
        throw Error("a mesh's rows, columns and points do not fit together");
    }
    for (std::size_t i = 0; i < points.size(); ++i) {
        if (closes_rows || (i + 1) % columns != 0) {
            add(points[i], points[i - i % columns + (i + 1) % columns], setting);
        }
        if (closes_columns || i + columns < points.size()) {
            add(points[i], points[(i + columns) % points.size()], setting);
        }
    }
}

void add_face(Gatherer& gatherer, const Entity& face, const Setting& setting) {
    const std::array corners{face.point(10), face.point(11), face.point(12),
                             face.point(13, face.point(12))};
    const int invisible = face.flags(70);
    Wireframe wires(gatherer);
    for (std::size_t i = 0; i < corners.size(); ++i) {
        if ((invisible >> i & 1) == 0) {
            wires.add(corners.at(i), corners.at((i + 1) % corners.size()), setting);
        }
    }
}

// A face counts its corners from 1. The edge after a negative one is invisible.
void add_polyface(Gatherer& gatherer, const Entity& polyline, const Setting& setting) {
    const auto is_face = [](const Record& vertex) { return (vertex.flags(70) & 192) == 128; };
    std::vector<Vector3> points;
    for (const Record& vertex : polyline.followers) {
        if (!is_face(vertex)) {
            points.push_back(vertex.point(10));
        }
    }
    Wireframe wires(gatherer);
    for (const Record& face : polyline.followers) {
        std::vector<double> corners;
        for (int code = 71; is_face(face) && code <= 74 && face.number(code) != 0; ++code) {
            corners.push_back(face.number(code));
        }
        const Setting own = setting.coloured(face.flags(62));
        for (std::size_t i = 0; i < corners.size(); ++i) {
            if (corners[i] > 0) {
                wires.add(mesh_point(points, corners[i] - 1),
                          mesh_point(points, std::abs(corners[(i + 1) % corners.size()]) - 1), own);
            }
        }
    }
}

// A smoothed mesh has the points of its frame too.
void add_polygon_mesh(Gatherer& gatherer, const Entity& polyline, const Setting& setting) {
    enum : int { closed_in_m = 1, closed_in_n = 32, fitted_point = 8 };
    const auto is_fitted = [](const Record& vertex) {
        return (vertex.flags(70) & fitted_point) != 0;
    };
    const bool is_smoothed = std::ranges::any_of(polyline.followers, is_fitted);
    std::vector<Vector3> points;
    for (const Record& vertex : polyline.followers) {
        if (is_fitted(vertex) == is_smoothed) {
            points.push_back(vertex.point(10));
        }
    }
    const int flags = polyline.flags(70);
    if (!points.empty()) {
        Wireframe(gatherer).add_grid(
            points, static_cast<std::size_t>(std::abs(polyline.flags(is_smoothed ? 74 : 72))),
            (flags & closed_in_m) != 0, (flags & closed_in_n) != 0, setting);
    }
}

// Each face is the number of its corners, and then those.
void add_mesh(Gatherer& gatherer, const Entity& mesh, const Setting& setting) {
    const Record own = mesh.from(71).tags.empty() ? Record{mesh.tags} : mesh.from(71);
    const std::vector<Vector3> points = own.before(93).points(10);
    const std::vector<double> faces = own.from(93).before(94).numbers(90);
    Wireframe wires(gatherer);
    for (std::span<const double> rest = faces; !rest.empty();) {
        const auto count = static_cast<std::size_t>(
            std::clamp(rest[0], 0.0, static_cast<double>(rest.size() - 1)));
        wires.add_face(points, rest.subspan(1, count), setting);
        rest = rest.subspan(1 + count);
    }
    if (own.before(92).number(91) > 0) {
        gatherer.lose("smoothed meshes are drawn without their smoothing", setting);
    }
}

}  // namespace plotd::dxf
