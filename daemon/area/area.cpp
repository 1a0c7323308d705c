#include "plotd/daemon/area/area.hpp"

#include <random>

#include "plotd/drivers/kit/route/simplify.hpp"

namespace plotd {
namespace {

PagePoint in_mm(ClipperLib::IntPoint p) {
    return {static_cast<double>(p.X) / area_units_a_mm, static_cast<double>(p.Y) / area_units_a_mm};
}

Paths paths_of(const Area& area, bool closes) {
    Paths paths;
    for (const AreaRing& ring : area) {
        for (const ClipperLib::IntPoint& p : ring) {
            paths.add(&p == ring.data() ? Action::move : Action::draw, in_mm(p));
        }
        if (closes && !ring.empty()) {
            paths.draw(in_mm(ring.front()));
        }
    }
    return paths;
}

}  // namespace

Area rings_of(const Paths& rings) {
    Area area(rings.size());
    for (std::size_t i = 0; i < rings.size(); ++i) {
        const Polyline ring = rings[i];
        area[i].reserve(ring.size());
        for (const PagePoint p : ring.first(ring.size() - (is_loop(ring) ? 1 : 0))) {
            area[i].emplace_back(std::llround(p.x * area_units_a_mm),
                                 std::llround(p.y * area_units_a_mm));
        }
    }
    return area;
}

Area area_of(const Rect& rectangle) {
    const auto [left, top, right, bottom] = rectangle;
    Paths ring;
    ring.add(
        std::array<PagePoint, 4>{{{left, top}, {right, top}, {right, bottom}, {left, bottom}}});
    return rings_of(ring);
}

Paths loops_of(const Area& area, double tolerance, const Budget& budget) {
    return simplify_paths(paths_of(area, true), tolerance, budget);
}

Polygon polygon_of(const Area& area) {
    return {paths_of(area, false), FillRule::nonzero};
}

Rect bounds_of(const AreaRing& ring) {
    Rect bounds = Rect::none();
    for (const ClipperLib::IntPoint p : ring) {
        bounds.include(in_mm(p));
    }
    return bounds;
}

Rect bounds_of(const Area& area) {
    Rect bounds = Rect::none();
    for (const AreaRing& ring : area) {
        bounds = bounds.united(bounds_of(ring));
    }
    return bounds;
}

double mean_breadth(const Area& area) {
    double size = 0;
    double outline = 0;
    for (const AreaRing& ring : area) {
        size += ClipperLib::Area(ring);
        for (std::size_t i = 0; i < ring.size(); ++i) {
            const ClipperLib::IntPoint to = ring[(i + 1) % ring.size()];
            outline += std::hypot(to.X - ring[i].X, to.Y - ring[i].Y);
        }
    }
    return outline > 0 ? 2 * std::abs(size) / outline / area_units_a_mm : 0;
}

std::size_t count_edges(const Area& area) {
    std::size_t edges = 0;
    for (const AreaRing& ring : area) {
        edges += ring.size();
    }
    return edges;
}

double edges_along_rim(const Area& area, const Rect& tile) {
    double length = 0;
    for (const AreaRing& ring : area) {
        for (std::size_t i = 0; i < ring.size(); ++i) {
            const ClipperLib::IntPoint before = ring[i == 0 ? ring.size() - 1 : i - 1];
            if (before.Y != ring[i].Y) {
                continue;
            }
            const PagePoint to = in_mm(ring[i]);
            length += to.y == tile.top || to.y == tile.bottom ? distance(in_mm(before), to) : 0;
        }
    }
    return length > 0 ? length / (2 * tile.width()) : 0;
}

double estimate_crossings(const Area& area) {
    constexpr std::size_t few_edges = 100;
    if (count_edges(area) <= few_edges) {
        return 0;
    }
    std::vector<std::array<PagePoint, 2>> edges;
    for (const AreaRing& ring : area) {
        for (std::size_t i = 0; i < ring.size(); ++i) {
            edges.push_back({in_mm(ring[i]), in_mm(ring[i + 1 == ring.size() ? 0 : i + 1])});
        }
    }
    std::minstd_rand chance;
    double found = 0;
    for (const auto& [a, b] : edges) {
        const auto [c, d] = edges[chance() % edges.size()];
        found += turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0 ? 1 : 0;
    }
    return found * static_cast<double>(edges.size()) / 2;
}

}  // namespace plotd
