#include "plotd/daemon/area/operations.hpp"

#include "plotd/daemon/area/tiles.hpp"

namespace plotd {
namespace {

constexpr std::uint64_t steps_a_call = 500;
constexpr std::uint64_t steps_an_edge = 25;
constexpr double steps_a_crossing = 60;
constexpr double steps_a_swept_edge = 1;

constexpr double half_crack = rounding_crack / 2;
constexpr double longest_mitre = 10;

// Clipper's sweep stops at the height of each corner, and there goes over all edges of that height.
// `widening` is about what an offset adds to the height of each edge, in mm.
void spend_on_sweep(std::initializer_list<const Area*> areas, double widening,
                    const Budget& budget) {
    double edges = 0;
    double climbed = 0;
    Rect bounds = Rect::none();
    for (const Area* const area : areas) {
        bounds = bounds.united(bounds_of(*area));
        for (const AreaRing& ring : *area) {
            edges += static_cast<double>(ring.size());
            for (std::size_t i = 1; i < ring.size(); ++i) {
                climbed += static_cast<double>(std::abs(ring[i].Y - ring[i - 1].Y));
            }
        }
    }
    const double abreast = (climbed / area_units_a_mm + edges * widening) /
                           std::max(bounds.height() + 2 * widening, half_crack);
    for (const Area* const area : areas) {
        budget.spend_about(std::pow(edges_along_rim(*area, bounds), 3) / 4);
    }
    budget.spend_about(steps_a_call + edges * (steps_an_edge + steps_a_swept_edge * abreast));
}

// Without a tolerance for arcs, corners stay sharp.
Area offset_in_tile(const Area& area, double outwards, std::optional<double> arc_tolerance,
                    const Budget& budget) {
    spend_on_sweep({&area}, std::abs(outwards), budget);
    ClipperLib::ClipperOffset offset(longest_mitre, arc_tolerance.value_or(0) * area_units_a_mm);
    offset.AddPaths(area, arc_tolerance ? ClipperLib::jtRound : ClipperLib::jtMiter,
                    ClipperLib::etClosedPolygon);
    Area result;
    offset.Execute(result, outwards * area_units_a_mm);
    budget.spend(steps_an_edge * count_edges(result));
    return result;
}

Area on_tiles(Area area, FillRule rule, double reach, const Budget& budget,
              const std::function<Area(const Area&)>& task) {
    std::vector<Layer> layers(1);
    layers[0] = {.area = std::move(area), .rule = rule};
    return std::move(by_tiles(std::move(layers), reach, budget, [&](std::vector<Layer>& tile) {
        AreaParts parts;
        parts[0] = task(tile[0].area);
        return parts;
    })[0]);
}

}  // namespace

Area combine_in_tile(ClipperLib::ClipType operation, const Area& subject, const Area& other,
                     const Budget& budget, FillRule rule) {
    spend_on_sweep({&subject, &other}, 0, budget);
    ClipperLib::Clipper clipper;
    clipper.AddPaths(subject, ClipperLib::ptSubject, true);
    clipper.AddPaths(other, ClipperLib::ptClip, true);
    Area result;
    clipper.Execute(operation, result,
                    rule == FillRule::nonzero ? ClipperLib::pftNonZero : ClipperLib::pftEvenOdd);
    budget.spend(steps_an_edge * count_edges(result));
    return result;
}

Area resolved(Area rings, FillRule rule, const Budget& budget) {
    return on_tiles(std::move(rings), rule, 0, budget, [&](const Area& tile) {
        const double crossings = estimate_crossings(tile);
        budget.spend_about(crossings * (steps_a_crossing + crossings / 20));
        return combine_in_tile(ClipperLib::ctUnion, tile, {}, budget, rule);
    });
}

Area intersection_of(Area first, Area second, const Budget& budget) {
    std::vector<Layer> layers(2);
    layers[0].area = std::move(first);
    layers[1].area = std::move(second);
    return std::move(by_tiles(std::move(layers), 0, budget, [&](std::vector<Layer>& tile) {
        AreaParts parts;
        if (tile.size() == 2) {
            parts[0] =
                combine_in_tile(ClipperLib::ctIntersection, tile[0].area, tile[1].area, budget);
        }
        return parts;
    })[0]);
}

// Rings that were cut to a tile may lie along each other at its sides, which an offset cannot take.
Area inset(Area area, double distance, double tolerance, const Budget& budget) {
    const Rect whole = bounds_of(area);
    if (std::min(whole.width(), whole.height()) < 2 * distance) {
        return {};
    }
    return on_tiles(std::move(area), FillRule::nonzero, distance + half_crack, budget,
                    [&](const Area& tile) {
                        const bool is_cut = bounds_of(tile) != whole;
                        return offset_in_tile(
                            is_cut ? combine_in_tile(ClipperLib::ctUnion, tile, {}, budget) : tile,
                            -distance, tolerance, budget);
                    });
}

// Growing closes the cracks. Shrinking by a little more removes the slivers.
Area welded(Area areas, double crack, const Budget& budget) {
    const double shrinking = crack / 2 + half_crack;
    return on_tiles(std::move(areas), FillRule::nonzero, 2 * shrinking * longest_mitre, budget,
                    [&](const Area& tile) {
                        Area area = combine_in_tile(ClipperLib::ctUnion, tile, {}, budget);
                        for (const double outwards : {crack / 2, -shrinking, half_crack}) {
                            ClipperLib::CleanPolygons(area, 4);
                            area = offset_in_tile(area, outwards, std::nullopt, budget);
                        }
                        ClipperLib::CleanPolygons(area, 4);
                        std::erase_if(area, [](const AreaRing& ring) { return ring.empty(); });
                        return area;
                    });
}

}  // namespace plotd
