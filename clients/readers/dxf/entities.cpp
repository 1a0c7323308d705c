#include "plotd/clients/readers/dxf/entities.hpp"

#include "plotd/clients/readers/dxf/lettering.hpp"
#include "plotd/clients/readers/dxf/paragraphs.hpp"
#include "plotd/clients/readers/dxf/signs.hpp"

namespace plotd::dxf {
namespace {

// Draws an extruded entity's top and its upright edges, unless it is seen along the extrusion.
void add_thickness(Gatherer& gatherer, const Record& entity, const Path& path,
                   const Setting& setting) {
    const double thickness = entity.number(39);
    if (thickness == 0 || path.empty()) {
        return;
    }
    const Position rise =
        setting.plane(entity, thickness) * Position{} - setting.plane(entity, 0) * Position{};
    if (length_of(rise) > 1e-3) {
        gatherer.add_line(transformed(path, Affine::translation(rise)), setting);
        for (const svg::Node& node : path.nodes()) {
            if (node.role != svg::Role::control) {
                gatherer.add_line(through({node.at, node.at + rise}), setting);
            }
        }
    }
}

void add_straight(Gatherer& gatherer, const Entity& line, const Setting& setting) {
    Path path = through(std::array{line.point(10), line.point(11)}, setting.to_page);
    add_thickness(gatherer, line, path, setting);
    gatherer.add_line(std::move(path), setting);
}

// A size of 0 or less is a share of the screen, which paper does not have.
void add_point(Gatherer& gatherer, const Entity& point, const Setting& setting) {
    enum : int { dot, nothing, plus, times, tick, in_circle = 32, in_square = 64 };
    const double half = gatherer.document.variable("$PDSIZE", 0) / 2;
    const int mode =
        static_cast<int>(std::clamp(gatherer.document.variable("$PDMODE", 0), 0., 127.));
    const int middle = half > 0 || mode == nothing ? mode % in_circle : dot;
    Path path;
    if (middle == plus || middle == times) {
        for (const double degrees : {0, 90}) {
            const Position arm = polar(degrees + (middle == plus ? 0 : 45), 2 * half);
            path.append(through({Position{} - arm, arm}));
        }
    } else if (middle != nothing) {
        path = through({{}, {0, middle == tick ? half : 0}});
    }
    if (half > 0 && (mode & in_circle) != 0) {
        path.append(circle_at({}, half));
    }
    if (half > 0 && (mode & in_square) != 0) {
        path.append(ring_between({-half, -half}, {half, half}));
    }
    const Vector3 at = point.point(10);
    path.transform(from_above(setting.to_page, at.z) * Affine::translation(flat(at)));
    gatherer.add(Mark::Kind::strokes, std::move(path), setting);
}

void add_round(Gatherer& gatherer, const Entity& arc, const Setting& setting) {
    if (arc.type() == "CIRCLE" || arc.number(50) != arc.number(51)) {
        add_in_plane(gatherer, arc,
                     circle_at(flat(arc.point(10)), std::abs(arc.number(40)), arc.number(50),
                               sweep_between(arc.number(50), arc.number(51))),
                     arc.number(30, arc.number(38)), setting);
    }
}

void add_ellipse(Gatherer& gatherer, const Entity& ellipse, const Setting& setting) {
    const Vector3 major = ellipse.point(11);
    const auto normal = plane_of(ellipse.point(210)).rows;
    const Vector3 minor =
        cross({normal[0][2], normal[1][2], normal[2][2]}, major) * ellipse.number(40, 1);
    const double first = degrees_of(ellipse.number(41));
    const double sweep = sweep_between(first, degrees_of(ellipse.number(42)));
    const Affine shape = from_above(setting.to_page * frame_of(ellipse.point(10), major, minor));
    // A whole turn is often written with few digits.
    const bool is_whole = sweep < 0.01 && std::abs(ellipse.number(42) - ellipse.number(41)) > 6;
    gatherer.add_line(arc_path(shape, first, is_whole ? 360 : sweep), setting);
}

// A helix is a spline, followed by the numbers that it was made from.
void add_curve(Gatherer& gatherer, const Entity& entity, const Setting& setting) {
    const Record spline =
        entity.type() == "HELIX" ? entity.part(100, "AcDbSpline") : Record{entity.tags};
    if (spline.tags.empty()) {
        return add_proxy(gatherer, entity, setting);
    }
    Path path =
        spline_path({static_cast<std::size_t>(std::abs(spline.flags(71))), spline.numbers(40),
                     spline.numbers(41), spline.points(10), spline.points(11), spline.point(12),
                     spline.point(13), (spline.flags(70) & 1) != 0},
                    setting.to_page, gatherer.budget);
    gatherer.add_line(std::move(path), setting);
}

// Draws a RAY or an XLINE across the viewport, or else across the rest of the drawing.
void add_endless(Gatherer& gatherer, const Entity& line, const Setting& setting) {
    const std::optional<Rect> area = gatherer.area_for_endless_line(setting);
    const Position base = seen(setting.to_page, line.point(10));
    const Position step = seen(setting.to_page, line.point(10) + line.point(11)) - base;
    if (!area || step == Position{}) {
        return;
    }
    if (area->is_empty() && setting.window == nullptr) {
        return gatherer.lose(
            "lines without an end are left out, as nothing else gives them a length", setting);
    }
    double first = line.type() == "RAY" ? 0 : -1e300;
    double last = 1e300;
    const auto keep_between = [&](double start, double pace, double low, double high) {
        if (pace != 0) {
            first = std::max(first, ((pace > 0 ? low : high) - start) / pace);
            last = std::min(last, ((pace > 0 ? high : low) - start) / pace);
        } else if (start < low || start > high) {
            last = -1e300;
        }
    };
    keep_between(base.x, step.x, area->left, area->right);
    keep_between(base.y, step.y, area->top, area->bottom);
    if (first >= last) {
        return gatherer.remark("lines without an end that pass the drawing by are left out");
    }
    gatherer.add_line(through({base + Position{step.x * first, step.y * first},
                               base + Position{step.x * last, step.y * last}}),
                      setting);
}

void add_quadrangle(Gatherer& gatherer, const Entity& entity, const Setting& setting) {
    const std::array corners{entity.point(10), entity.point(11), entity.point(13, entity.point(12)),
                             entity.point(12)};
    Path ring = through(corners, setting.to_page * plane_of(entity.point(210)), true);
    add_thickness(gatherer, entity, ring, setting);
    const Mark::Kind kind = svg::has_area(ring.nodes()) ? Mark::Kind::fill : Mark::Kind::outline;
    gatherer.add(kind, std::move(ring), setting);
}

// Its corners are in the pixels of a picture, from the middle of the top left one.
void add_wipeout(Gatherer& gatherer, const Entity& wipeout, const Setting& setting) {
    const Vector3 size = wipeout.point(13, {1, 1, 0});
    std::vector<Vector3> corners = wipeout.points(14);
    if (corners.size() < 2) {
        corners = {{-0.5, -0.5, 0}, {size.x - 0.5, size.y - 0.5, 0}};
    }
    const Vector3 across = wipeout.point(11);
    const Vector3 up = wipeout.point(12);
    const Vector3 origin = wipeout.point(10) + across * 0.5 + up * (size.y - 0.5);
    Path ring = boundary_of(corners, setting.to_page * frame_of(origin, across, up * -1));
    gatherer.add(Mark::Kind::wipe, ring, setting);
    if (gatherer.document.frames_wipeouts() && svg::has_length(ring.nodes())) {
        gatherer.add_line(std::move(ring), setting);
    }
}

void add_shape(Gatherer& gatherer, const Entity& shape, const Setting& setting) {
    Path path = standard_shape(shape.text(2));
    if (path.empty()) {
        return gatherer.lose(shape_from_a_file, setting);
    }
    const double size = shape.number(40, 1);
    path.transform(setting.plane(shape, shape.number(30)) *
                   Affine::rotation(shape.number(50), flat(shape.point(10))) *
                   slanted(size * shape.number(41, 1), size, shape.number(51)));
    gatherer.add(Mark::Kind::strokes, std::move(path), setting);
}

// The proxy graphics of these entities show only a frame, so they are not used.
void lose_picture(Gatherer& gatherer, const Entity& entity, const Setting& setting) {
    gatherer.lose(fmt::format("{} entities are left out", entity.type()), setting);
}

void add_image(Gatherer& gatherer, const Entity& image, const Setting& setting) {
    if (const bool is_shown = (static_cast<int>(image.number(70, 1)) & 1) != 0; is_shown) {
        lose_picture(gatherer, image, setting);
    }
}

void add_nothing(Gatherer& /*gatherer*/, const Entity& /*entity*/, const Setting& /*setting*/) {}

}  // namespace

void add_in_plane(Gatherer& gatherer, const Record& entity, Path path, double elevation,
                  const Setting& setting) {
    path.transform(setting.plane(entity, elevation));
    add_thickness(gatherer, entity, path, setting);
    gatherer.add_line(std::move(path), setting);
}

void draw_entity(Gatherer& gatherer, const Entity& entity, const Setting& setting) {
    using Draw = void (*)(Gatherer&, const Entity&, const Setting&);
    // The commonest come first.
    static const std::vector<std::pair<Draw, std::vector<std::string_view>>> kinds{
        {add_straight, {"LINE", "3DLINE"}},
        {add_light_polyline, {"LWPOLYLINE"}},
        {add_round, {"ARC", "CIRCLE"}},
        {add_heavy_polyline, {"POLYLINE"}},
        {add_curve, {"SPLINE", "HELIX"}},
        {add_insert, {"INSERT"}},
        {add_text, {"TEXT"}},
        {add_paragraphs, {"MTEXT"}},
        {add_point, {"POINT"}},
        {add_hatch, {"HATCH", "MPOLYGON"}},
        {add_ellipse, {"ELLIPSE"}},
        {add_face, {"3DFACE"}},
        {add_quadrangle, {"SOLID", "TRACE"}},
        {add_attribute, {"ATTRIB", "ATTDEF"}},
        {add_dimension, {"DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION"}},
        {add_leader, {"LEADER"}},
        {add_multileader, {"MULTILEADER", "MLEADER"}},
        {add_tolerance, {"TOLERANCE"}},
        {add_table, {"ACAD_TABLE"}},
        {add_multiline, {"MLINE"}},
        {add_mesh, {"MESH"}},
        {add_solid,
         {"REGION", "3DSOLID", "BODY", "SURFACE", "PLANESURFACE", "EXTRUDEDSURFACE",
          "LOFTEDSURFACE", "REVOLVEDSURFACE", "SWEPTSURFACE", "NURBSURFACE"}},
        {add_endless, {"RAY", "XLINE"}},
        {add_wipeout, {"WIPEOUT"}},
        {add_shape, {"SHAPE"}},
        {add_image, {"IMAGE"}},
        {lose_picture,
         {"PDFUNDERLAY", "DWFUNDERLAY", "DGNUNDERLAY", "OLEFRAME", "OLE2FRAME",
          "COORDINATION_MODEL", "ACDBPOINTCLOUD", "ACDBPOINTCLOUDEX"}},
        // A VIEWPORT gets here only if it is not on a layout.
        {add_nothing, {"LIGHT", "SUN", "SECTIONOBJECT", "VERTEX", "VIEWPORT"}},
    };
    for (const auto& [draw, types] : kinds) {
        if (std::ranges::find(types, entity.type()) != types.end()) {
            return draw(gatherer, entity, setting);
        }
    }
    add_proxy(gatherer, entity, setting);
}

}  // namespace plotd::dxf
