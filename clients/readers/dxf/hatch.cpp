// HATCH and MPOLYGON: their loops, and the lines of their patterns.

#include "plotd/clients/readers/dxf/entities.hpp"
#include "plotd/clients/readers/dxf/hatch_patterns.hpp"
#include "plotd/clients/readers/kit/dasher.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::dxf {
namespace {

using Ring = std::vector<PagePoint>;

// A clockwise edge has its angles mirrored. Those of an ellipse are true angles, not parameters.
Path arc_edge(const Record& edge, bool is_ellipse) {
    const Vector3 centre = edge.point(10);
    const Vector3 major = is_ellipse ? edge.point(11) : Vector3{edge.number(40), 0, 0};
    const double ratio = is_ellipse ? edge.number(40, 1) : 1;
    const double sense = edge.number(73, 1) != 0 ? 1 : -1;
    const auto parameter = [&](int code) {
        const Direction direction = direction_at(edge.number(code));
        return degrees_of(Position{direction.cos * ratio, direction.sin});
    };
    return arc_path({major.x, major.y, -major.y * ratio, major.x * ratio, centre.x, centre.y},
                    sense * parameter(50), sense * sweep_between(parameter(50), parameter(51)));
}

// Edges may be stored in either direction. LibreCAD stores several rings as one loop.
void append_edge(std::vector<Path>& rings, const Path& edge, const Budget& budget) {
    std::vector<PagePoint> points = points_along(edge, budget);
    keep_points(static_cast<double>(points.size()), budget);
    const Rect hull = edge.bounds();
    const double size = hull.width() + hull.height();
    if (const Path& ring = rings.back(); !ring.empty()) {
        const PagePoint start{ring.nodes().front().at.x, ring.nodes().front().at.y};
        const PagePoint end{ring.current().x, ring.current().y};
        if (ring.nodes().size() > 2 && distance(start, end) <= size * 1e-6) {
            rings.emplace_back();
        } else if (distance(end, points.back()) < distance(end, points.front())) {
            std::ranges::reverse(points);
        }
    }
    for (const PagePoint point : points) {
        go_to(rings.back(), {point.x, point.y});
    }
}

Path edge_of(const Record& edge, const Budget& budget) {
    enum : int { line = 1, arc, ellipse, spline };
    switch (const int type = edge.flags(72)) {
    case line:
        return through({{edge.number(10), edge.number(20)}, {edge.number(11), edge.number(21)}});
    case arc:
    case ellipse:
        return arc_edge(edge, type == ellipse);
    case spline:
        return spline_path(
            {static_cast<std::size_t>(std::abs(edge.flags(94))), edge.numbers(40), edge.numbers(42),
             edge.points(10), edge.points(11), edge.point(12), edge.point(13)},
            {}, budget);
    default:
        return {};
    }
}

// Gaps are negative in a file, and a pattern need not alternate.
std::optional<Dasher> dasher_of(std::span<const double> dashes) {
    std::vector<double> lengths;
    double sum = 0;
    for (const double length : dashes) {
        if ((lengths.size() % 2 == 1) != (length < 0)) {
            lengths.push_back(0);
        }
        sum += lengths.emplace_back(std::abs(length));
    }
    lengths.resize(lengths.size() + lengths.size() % 2);
    return sum > 0 ? std::optional(Dasher(lengths)) : std::nullopt;
}

// It is worked out in a frame in which the family's first line is the x axis.
void add_family(Path& path, const LineFamily& family, std::span<const Ring> rings,
                const Budget& budget) {
    const auto& [degrees, base, step, dashes] = family;
    const Affine back = Affine::rotation(-degrees);
    const Affine to_plane = Affine::rotation(degrees, base);
    if (step.y == 0) {
        return;
    }
    std::vector<std::pair<double, double>> crossings;  // the line's number, and x
    for (const Ring& ring : rings) {
        budget.spend(std::uint64_t{4} * ring.size());
        for (std::size_t i = 0; i < ring.size(); ++i) {
            const PagePoint next = ring[(i + 1) % ring.size()];
            const Position a = back * (Position{ring[i].x, ring[i].y} - base);
            const Position b = back * (Position{next.x, next.y} - base);
            const double first = std::ceil(std::min(a.y / step.y, b.y / step.y));
            const double count = std::ceil(std::max(a.y / step.y, b.y / step.y)) - first;
            keep_points(count, budget);
            for (std::size_t n = 0; n < static_cast<std::size_t>(count); ++n) {
                const double line = first + static_cast<double>(n);
                crossings.emplace_back(
                    line,
                    std::lerp(a.x, b.x, std::clamp((line * step.y - a.y) / (b.y - a.y), 0.0, 1.0)));
            }
        }
    }
    std::ranges::sort(crossings);
    std::optional<Dasher> dasher = dasher_of(dashes);
    const auto add = [&](Action action, PagePoint point) {
        path.go_to(to_plane * Position{point.x, point.y}, action == Action::draw);
    };
    for (std::size_t i = 0; i + 1 < crossings.size(); i += 2) {
        const double line = crossings[i].first;
        const PagePoint from{crossings[i].second, line * step.y};
        const PagePoint to{crossings[i + 1].second, from.y};
        if (dasher) {
            budget.spend(dashes.size());
            keep_points(2 * dasher->dashes_in(to.x - from.x), budget);
            dasher->restart(from.x - line * step.x);
            dasher->line(from, to, add);
        } else if (from != to) {
            add(Action::move, from);
            add(Action::draw, to);
        }
    }
}

// In the entity's own plane.
std::vector<Path> hatch_loops(const Record& hatch, const Budget& budget) {
    std::vector<Path> loops;
    for (const Record& loop : records_of(hatch.before(75).before(76).tags, 92)) {
        loops.emplace_back();
        if ((loop.flags(92) & 2) != 0) {
            loops.back() = polyline_path(corners_of(loop), true);
            continue;
        }
        for (const Record& edge : records_of(loop.tags, 72)) {
            if (const Path piece = edge_of(edge, budget); !piece.empty()) {
                append_edge(loops, piece, budget);
            }
        }
    }
    std::erase_if(loops, [](const Path& loop) { return loop.empty(); });
    for (Path& loop : loops) {
        go_to(loop, loop.nodes().front().at);
    }
    return loops;
}

bool ring_holds(const Ring& ring, PagePoint point) {
    bool is_inside = false;
    for (std::size_t i = 1; i < ring.size(); ++i) {
        const PagePoint a = ring[i - 1];
        const PagePoint b = ring[i];
        if ((a.y > point.y) != (b.y > point.y) &&
            point.x < std::lerp(a.x, b.x, (point.y - a.y) / (b.y - a.y))) {
            is_inside = !is_inside;
        }
    }
    return is_inside;
}

// A hatch may fill only its outermost area, or ignore its islands.
void drop_islands(std::vector<Path>& loops, int style, const Budget& budget) {
    enum : int { outermost = 1, ignore = 2 };
    const std::size_t deepest = style == outermost ? 1 : 0;
    if ((style != outermost && style != ignore) || loops.size() <= deepest + 1) {
        return;
    }
    std::vector<Rect> boxes;
    std::ranges::transform(loops, std::back_inserter(boxes), &Path::bounds);
    std::vector<std::size_t> depths(loops.size());
    for (std::size_t outer = 0; outer < loops.size(); ++outer) {
        const Ring ring = points_along(loops[outer], budget);
        budget.spend(loops.size());
        for (std::size_t i = 0; i < loops.size(); ++i) {
            const Position start = loops[i].nodes().front().at;
            if (boxes[outer] != boxes[i] && boxes[outer].contains(boxes[i])) {
                budget.spend(ring.size());
                if (ring_holds(ring, {start.x, start.y})) {
                    ++depths[i];
                }
            }
        }
    }
    for (std::size_t i = 0; i < loops.size(); ++i) {
        if (depths[i] > deepest) {
            loops[i].clear();
        }
    }
    std::erase_if(loops, [](const Path& loop) { return loop.empty(); });
}

// Within the loops, by the even-odd rule.
Path pattern_lines(std::span<const LineFamily> pattern, std::span<const Path> loops,
                   const Budget& budget) {
    std::vector<Ring> rings;
    for (const Path& loop : loops) {
        rings.push_back(points_along(loop, budget));
    }
    Path path;
    for (const LineFamily& family : pattern) {
        add_family(path, family, rings, budget);
    }
    return path;
}

}  // namespace

// An MPOLYGON is a hatch whose loops are drawn too, and whose fill has a colour of its own.
void add_hatch(Gatherer& gatherer, const Entity& hatch, const Setting& setting) {
    const bool is_polygon = hatch.type() == "MPOLYGON";
    // A saved picture would also start with group 92.
    const Record own = hatch.from(hatch.find(91) != nullptr ? 91 : 92);
    const Affine to_page =
        setting.plane(hatch, hatch.before(91).number(30)) *
        Affine::translation(is_polygon ? flat(own.from(76).point(11)) : Position{});
    std::vector<Path> loops = hatch_loops(own, gatherer.budget);
    drop_islands(loops, own.flags(75), gatherer.budget);
    Path area;
    for (const Path& loop : loops) {
        area.append(loop);
    }
    area.transform(to_page);
    if (bounds_within(area, setting.window).is_empty()) {
        return;
    }
    const Setting inside = is_polygon ? setting.coloured(own.flags(63)) : setting;
    const bool is_solid = hatch.flags(is_polygon ? 71 : 70) == 1 ||
                          (!is_polygon && lowercase(hatch.text(2)) == "solid");
    const std::vector<LineFamily> pattern =
        is_solid ? std::vector<LineFamily>()
                 : pattern_of(own, hatch.text(2), gatherer.document.is_metric());
    if (!pattern.empty()) {
        if (const Record back = hatch.part(1001, "HATCHBACKGROUNDCOLOR");
            back.find(1071) != nullptr) {
            gatherer.add(Mark::Kind::fill, area, setting.coloured_raw(back.flags(1071)));
        }
        gatherer.add(Mark::Kind::strokes,
                     transformed(pattern_lines(pattern, loops, gatherer.budget), to_page), inside);
    } else if (is_solid) {
        gatherer.add(Mark::Kind::fill, area, inside);
    } else if (!is_polygon || !hatch.text(2).empty()) {
        // By default only the outline is drawn then, and none of the pattern's lines.
        const std::string message =
            fmt::format("hatches of the pattern {}, which the file only names, are taken as solid",
                        quote(hatch.text(2).substr(0, 32)));
        if (gatherer.fills) {
            gatherer.remark(message);
        } else {
            gatherer.lose(message, setting);
        }
        Setting open = inside;
        open.is_translucent = true;
        gatherer.add(Mark::Kind::fill, area, open);
    }
    for (std::size_t i = 0; is_polygon && i < loops.size(); ++i) {
        gatherer.add_line(transformed(loops[i], to_page), setting);
    }
}

}  // namespace plotd::dxf
