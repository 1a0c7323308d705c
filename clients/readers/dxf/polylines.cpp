// Polylines, with their widths and line types.
#include "plotd/clients/readers/dxf/entities.hpp"

namespace plotd::dxf {
namespace {

// A line up to this many millimetres wide is a pen's stroke, and not an area.
constexpr double widest_stroke = 1;

enum PolylineFlag : int {
    closed_polyline = 1,
    in_space = 8,
    polygon_mesh = 16,
    polyface_mesh = 64,
    dashed_as_one = 128,
};

// A point on the centre line of a band.
struct Rib {
    Position at;
    double half_width;
};

// One side of a band, with mitred corners. A corner that is too sharp for that is cut off. Where
// the width steps, two ribs have the same place.
std::vector<Position> side_of(std::span<const Rib> ribs, double side, bool is_closed) {
    std::vector<Position> normals;  // of each piece that has a length
    for (std::size_t i = 1; i < ribs.size(); ++i) {
        if (ribs[i].at != ribs[i - 1].at) {
            normals.push_back(polar(degrees_of(ribs[i].at - ribs[i - 1].at) + 90, side));
        }
    }
    std::vector<Position> points;
    std::size_t passed = 0;
    for (std::size_t i = 0; !normals.empty() && i < ribs.size(); ++i) {
        if (i > 0 && ribs[i].at != ribs[i - 1].at) {
            ++passed;
        }
        const Position before =
            passed > 0 ? normals[passed - 1] : (is_closed ? normals.back() : normals.front());
        const Position after = passed < normals.size()
                                   ? normals[passed]
                                   : (is_closed ? normals.front() : normals.back());
        const double bend = 1 + before.x * after.x + before.y * after.y;
        const auto put = [&](Position way, double reach) {
            points.push_back(ribs[i].at + Position{way.x * reach, way.y * reach});
        };
        if (bend > 0.1) {
            put(before + after, ribs[i].half_width / bend);
        } else {
            put(before, ribs[i].half_width);
            put(after, ribs[i].half_width);
        }
    }
    return points;
}

// The two sides run opposite ways, so a closed band has a hole by the nonzero rule.
Path band_along(std::span<const Rib> ribs, bool is_closed) {
    std::vector<std::vector<Position>> rings{side_of(ribs, 1, is_closed)};
    const std::vector<Position> back = side_of(ribs, -1, is_closed);
    std::vector<Position>& last = is_closed ? rings.emplace_back() : rings.back();
    last.insert(last.end(), back.rbegin(), back.rend());
    Path band;
    for (const std::vector<Position>& ring : rings) {
        band.add_polyline(ring);
    }
    return band;
}

struct Polyline {
    const Record& record;
    std::vector<Corner> corners;
    double elevation = 0;
    bool is_closed = (record.flags(70) & closed_polyline) != 0;

    std::size_t segments() const { return corners.size() - (is_closed || corners.empty() ? 0 : 1); }

    Path segment(std::size_t i) const {
        return polyline_path(std::array{corners[i], corners[(i + 1) % corners.size()]}, false);
    }

    Path whole() const { return polyline_path(corners, is_closed); }
};

// Each segment starts the pattern afresh, unless the polyline says otherwise.
Path dashes_of(Gatherer& gatherer, const Polyline& polyline, const Setting& setting) {
    const Affine to_page = setting.plane(polyline.record, polyline.elevation);
    const bool is_one = (polyline.record.flags(70) & dashed_as_one) != 0;
    Path dashes;
    for (std::size_t i = 0; i < (is_one ? 1 : polyline.segments()); ++i) {
        add_dashes(gatherer, transformed(is_one ? polyline.whole() : polyline.segment(i), to_page),
                   setting, dashes);
    }
    return dashes;
}

Path solid_band(const Polyline& polyline, const Budget& budget) {
    std::vector<Rib> ribs;
    for (std::size_t i = 0; i < polyline.segments(); ++i) {
        const Corner& corner = polyline.corners[i];
        const std::vector<PagePoint> points = points_along(polyline.segment(i), budget);
        keep_points(3 * static_cast<double>(points.size()), budget);
        for (std::size_t n = 0; points.size() > 1 && n < points.size(); ++n) {
            const double share = static_cast<double>(n) / static_cast<double>(points.size() - 1);
            const Rib rib{{points[n].x, points[n].y},
                          std::abs(std::lerp(corner.start_width, corner.end_width, share)) / 2};
            if (n > 0 || ribs.empty() || ribs.back().half_width != rib.half_width) {
                ribs.push_back({n == 0 && !ribs.empty() ? ribs.back().at : rib.at, rib.half_width});
            }
        }
    }
    return band_along(ribs, polyline.is_closed);
}

// Segments without a width are lines between the bands.
void add_tapered(Gatherer& gatherer, const Polyline& polyline, const Setting& setting) {
    const Affine to_page = setting.plane(polyline.record, polyline.elevation);
    const auto is_thin = [&](std::size_t i) {
        return polyline.corners[i].start_width == 0 && polyline.corners[i].end_width == 0;
    };
    for (std::size_t first = 0, end = 0; first < polyline.segments(); first = end) {
        Polyline run{polyline.record, {}, 0, false};
        for (; end < polyline.segments() && is_thin(end) == is_thin(first); ++end) {
            run.corners.push_back(polyline.corners[end]);
        }
        run.is_closed = polyline.is_closed && run.corners.size() == polyline.segments();
        if (!run.is_closed) {
            run.corners.push_back(polyline.corners[end % polyline.corners.size()]);
        }
        if (is_thin(first)) {
            gatherer.add_line(transformed(run.whole(), to_page), setting);
        } else {
            gatherer.add(Mark::Kind::band, transformed(solid_band(run, gatherer.budget), to_page),
                         setting);
        }
    }
}

void add_flat_polyline(Gatherer& gatherer, const Polyline& polyline, const Setting& setting) {
    double widest = 0;
    double narrowest = 1e300;
    bool tapers = false;
    Rect area = Rect::none();
    for (const Corner& corner : std::span(polyline.corners).first(polyline.segments())) {
        widest = std::max({widest, corner.start_width, corner.end_width});
        narrowest = std::min({narrowest, corner.start_width, corner.end_width});
        tapers = tapers || corner.start_width != corner.end_width;
        area.include({corner.at.x, corner.at.y});
    }
    const double width =
        widest > 0 ? widest * setting.plane(polyline.record, polyline.elevation).mean_scale() : 0;
    // Arrowheads and dots are areas at any size.
    const bool is_dot = polyline.is_closed && 2 * widest > std::max(area.width(), area.height());
    const bool is_band =
        width > (tapers || is_dot ? 0 : widest_stroke) && gatherer.fills != FillMode::none;
    if (is_band && (setting.line_type == nullptr || narrowest < widest)) {
        return add_tapered(gatherer, polyline, setting);
    }
    if (setting.line_type == nullptr) {
        return add_in_plane(gatherer, polyline.record, polyline.whole(), polyline.elevation,
                            setting);
    }
    Path dashes = dashes_of(gatherer, polyline, setting);
    if (!is_band) {
        return gatherer.add(Mark::Kind::strokes, std::move(dashes), setting);
    }
    dashes.for_each_subpath([&](svg::Subpath dash) {
        std::vector<Rib> ribs;
        for (const svg::Node& node : dash) {
            ribs.push_back({node.at, width / 2});
        }
        gatherer.add(Mark::Kind::band, band_along(ribs, false), setting);
    });
}

}  // namespace

void add_light_polyline(Gatherer& gatherer, const Entity& polyline, const Setting& setting) {
    std::vector<Corner> corners = corners_of(polyline);
    if (const double width = polyline.number(43); width > 0) {
        for (Corner& corner : corners) {
            if (corner.start_width == 0 && corner.end_width == 0) {
                corner.start_width = corner.end_width = width;
            }
        }
    }
    add_flat_polyline(gatherer,
                      {polyline, std::move(corners), polyline.number(30, polyline.number(38))},
                      setting);
}

void add_heavy_polyline(Gatherer& gatherer, const Entity& polyline, const Setting& setting) {
    constexpr int frame_point = 16;
    for (const Record& vertex : polyline.followers) {
        gatherer.budget.spend(20 + std::uint64_t{4} * vertex.tags.size());
    }
    const int flags = polyline.flags(70);
    if ((flags & (polygon_mesh | polyface_mesh)) != 0) {
        return ((flags & polyface_mesh) != 0 ? add_polyface : add_polygon_mesh)(gatherer, polyline,
                                                                                setting);
    }
    const double start_width = polyline.number(40);
    const double end_width = polyline.number(41);
    std::vector<Corner> corners;
    std::vector<Vector3> points;
    for (const Record& vertex : polyline.followers) {
        if ((vertex.flags(70) & frame_point) == 0) {
            points.push_back(vertex.point(10));
            corners.push_back({flat(points.back()), vertex.number(42),
                               vertex.number(40, start_width), vertex.number(41, end_width)});
        }
    }
    if ((flags & in_space) != 0) {
        return gatherer.add_line(through(points, setting.to_page, (flags & closed_polyline) != 0),
                                 setting);
    }
    add_flat_polyline(gatherer, {polyline, std::move(corners), polyline.number(30)}, setting);
}

}  // namespace plotd::dxf
