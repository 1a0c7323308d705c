#include "plotd/clients/readers/dxf/hatch.hpp"

#include <numbers>

#include "plotd/clients/readers/kit/dasher.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd::dxf {
namespace {

// A clockwise edge has its angles mirrored. Those of an ellipse are true angles, not parameters.
void add_arc_edge(Path& path, const Record& edge, bool is_ellipse) {
    const Vector3 centre = edge.point(10);
    const Vector3 major = is_ellipse ? edge.point(11) : Vector3{edge.number(40), 0, 0};
    const double ratio = is_ellipse ? edge.number(40, 1) : 1;
    const double sense = edge.number(73, 1) != 0 ? 1 : -1;
    const auto parameter = [&](int code) {
        const Direction direction = direction_at(edge.number(code));
        return std::atan2(direction.sin, direction.cos * ratio) * 180 / std::numbers::pi;
    };
    add_arc(path, {major.x, major.y, -major.y * ratio, major.x * ratio, centre.x, centre.y},
            sense * parameter(50), sense * sweep_between(parameter(50), parameter(51)));
}

// Edges may be stored in either direction. LibreCAD stores several rings as one loop.
void append_edge(std::vector<Path>& rings, const Path& edge) {
    std::vector<PagePoint> points;
    const Rect hull = edge.bounds();
    const double size = hull.width() + hull.height();
    svg::flatten(edge.nodes(), size * 5e-6 + 1e-300, points);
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

Path edge_of(const Record& edge) {
    Path path;
    const int type = edge.flags(72);
    if (type == 1) {
        path.move({edge.number(10), edge.number(20)});
        path.line({edge.number(11), edge.number(21)});
    } else if (type == 2 || type == 3) {
        add_arc_edge(path, edge, type == 3);
    } else if (type == 4) {
        add_spline(
            path,
            {static_cast<std::size_t>(std::abs(edge.flags(94))), edge.numbers(40), edge.numbers(42),
             edge.points(10), edge.points(11), edge.point(12), edge.point(13)},
            {});
    }
    return path;
}

void spend_on_pattern(double& budget, double work) {
    if (!((budget -= work) >= 0)) {
        throw Error("its hatch patterns pass the limit on the points of a drawing");
    }
}

// Gaps are negative in a file, and a pattern need not alternate.
std::optional<Dasher> dasher_of(const Record& family) {
    std::vector<double> lengths;
    double sum = 0;
    for (const double length : family.numbers(49)) {
        if ((lengths.size() % 2 == 1) != (length < 0)) {
            lengths.push_back(0);
        }
        sum += lengths.emplace_back(std::abs(length));
    }
    lengths.resize(lengths.size() + lengths.size() % 2);
    return sum > 0 ? std::optional(Dasher(lengths)) : std::nullopt;
}

// It is worked out in a frame in which the family's first line is the x axis.
void add_family(Path& path, const Record& family, std::span<const std::vector<PagePoint>> rings,
                double& budget) {
    const Direction along = direction_at(family.number(53));
    const Affine back{along.cos, -along.sin, along.sin, along.cos};
    const Position base{family.number(43), family.number(44)};
    const Affine to_plane = Affine::rotation(family.number(53), base);
    const Position step = back * Position{family.number(45), family.number(46)};
    if (step.y == 0) {
        return;
    }
    std::vector<std::pair<double, double>> crossings;  // the line's number, and x
    for (const std::vector<PagePoint>& ring : rings) {
        spend_on_pattern(budget, static_cast<double>(ring.size()) / 16);
        for (std::size_t i = 0; i < ring.size(); ++i) {
            const PagePoint next = ring[(i + 1) % ring.size()];
            const Position a = back * (Position{ring[i].x, ring[i].y} - base);
            const Position b = back * (Position{next.x, next.y} - base);
            const double first = std::ceil(std::min(a.y / step.y, b.y / step.y));
            const double count = std::ceil(std::max(a.y / step.y, b.y / step.y)) - first;
            spend_on_pattern(budget, count);
            for (std::size_t n = 0; n < static_cast<std::size_t>(count); ++n) {
                const double line = first + static_cast<double>(n);
                crossings.emplace_back(
                    line,
                    std::lerp(a.x, b.x, std::clamp((line * step.y - a.y) / (b.y - a.y), 0.0, 1.0)));
            }
        }
    }
    std::ranges::sort(crossings);
    std::optional<Dasher> dasher = dasher_of(family);
    const auto add = [&](Action action, PagePoint point) {
        const Position at = to_plane * Position{point.x, point.y};
        action == Action::move ? path.move(at) : path.line(at);
    };
    for (std::size_t i = 0; i + 1 < crossings.size(); i += 2) {
        const double line = crossings[i].first;
        const PagePoint from{crossings[i].second, line * step.y};
        const PagePoint to{crossings[i + 1].second, from.y};
        if (dasher) {
            spend_on_pattern(budget, 2 * dasher->dashes_in(to.x - from.x));
            dasher->restart(from.x - line * step.x);
            dasher->line(from, to, add);
        } else if (from != to) {
            add(Action::move, from);
            add(Action::draw, to);
        }
    }
}

}  // namespace

std::vector<Path> hatch_loops(const Record& hatch) {
    std::vector<Path> loops;
    const std::span<const Tag> tags(hatch.tags.begin(),
                                    std::ranges::find(hatch.tags, 75, &Tag::code));
    for (const Record& loop : records_of(tags, 92)) {
        loops.emplace_back();
        if ((loop.flags(92) & 2) != 0) {
            add_polyline(loops.back(), corners_of(loop), true);
            continue;
        }
        for (const Record& edge : records_of(loop.tags, 72)) {
            if (const Path piece = edge_of(edge); !piece.empty()) {
                append_edge(loops, piece);
            }
        }
    }
    std::erase_if(loops, [](const Path& loop) { return loop.empty(); });
    for (Path& loop : loops) {
        go_to(loop, loop.nodes().front().at);
    }
    return loops;
}

Path pattern_lines(const Record& hatch, std::span<const Path> loops, double& budget) {
    std::vector<std::vector<PagePoint>> rings;
    for (const Path& loop : loops) {
        const Rect hull = loop.bounds();
        svg::flatten(loop.nodes(), (hull.width() + hull.height()) * 5e-6 + 1e-300,
                     rings.emplace_back());
    }
    Path path;
    for (const Record& family : records_of(hatch.tags, 53)) {
        add_family(path, family, rings, budget);
    }
    return path;
}

}  // namespace plotd::dxf
