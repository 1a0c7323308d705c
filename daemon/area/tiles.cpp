#include "plotd/daemon/area/tiles.hpp"

#include <future>
#include <numeric>

namespace plotd {
namespace {

using ClipperLib::cInt;
using ClipperLib::IntPoint;

// The edges of translucent layers cut a tile into ever more pieces, as they hide none.
constexpr std::ptrdiff_t most_veils_in_tile = 8;

constexpr std::size_t most_edges_in_tile = 800;
constexpr double most_crossings_in_tile = 4000;
constexpr double most_edges_along_rim = 24;
constexpr std::size_t fewest_edges_for_threads = 10'000;
constexpr std::uint64_t steps_to_split_an_edge = 4;

// Long edges are in both halves of a tile. After so many splits that gain little, no more are made.
constexpr int most_poor_splits = 5;

cInt in_units(double mm) {
    return std::llround(mm * area_units_a_mm);
}

// An upright or a level line.
struct Seam {
    cInt IntPoint::*across;
    cInt IntPoint::*along;
    cInt place;

    static Seam upright(cInt x) { return {&IntPoint::X, &IntPoint::Y, x}; }
    static Seam level(cInt y) { return {&IntPoint::Y, &IntPoint::X, y}; }

    Seam moved(cInt by) const { return {across, along, place + by}; }
    cInt beyond(IntPoint p) const { return p.*across - place; }

    // The same point from either side.
    IntPoint crossing(IntPoint a, IntPoint b) const {
        if (beyond(a) > 0) {
            std::swap(a, b);
        }
        const double share =
            static_cast<double>(-beyond(a)) / static_cast<double>(b.*across - a.*across);
        a.*along += std::llround(share * static_cast<double>(b.*along - a.*along));
        a.*across = place;
        return a;
    }
};

// Drops the corners between two edges on the seam, so that a ring which surrounds a tile has four.
void shorten_along(const Seam& seam, AreaRing& ring) {
    const auto is_on = [&](std::size_t i) { return seam.beyond(ring[i % ring.size()]) == 0; };
    AreaRing kept;
    kept.reserve(ring.size());
    for (std::size_t i = 0; i < ring.size(); ++i) {
        if (!is_on(i) || !is_on(i + 1) || !is_on(i + ring.size() - 1)) {
            kept.push_back(ring[i]);
        }
    }
    ring = std::move(kept);
}

// By Sutherland and Hodgman. `side` is -1 or 1.
Area side_of(const Area& area, const Seam& seam, int side) {
    Area kept;
    for (const AreaRing& ring : area) {
        const auto is_outside = [&](IntPoint p) { return side * seam.beyond(p) < 0; };
        if (std::ranges::none_of(ring, is_outside)) {
            kept.push_back(ring);
            continue;
        }
        AreaRing part;
        IntPoint from = ring.back();
        for (const IntPoint to : ring) {
            if (is_outside(from) != is_outside(to) && seam.beyond(from) != 0 &&
                seam.beyond(to) != 0) {
                part.push_back(seam.crossing(from, to));
            }
            if (!is_outside(to)) {
                part.push_back(to);
            }
            from = to;
        }
        shorten_along(seam, part);
        if (part.size() >= 3) {
            kept.push_back(std::move(part));
        }
    }
    return kept;
}

// Moves the stretches of the ring that lie between its edges on the seam to `chains`. False if it
// has no such edge.
bool break_at(const Seam& seam, const AreaRing& ring, std::vector<AreaRing>& chains) {
    const std::size_t size = ring.size();
    const auto lies_on_seam = [&](std::size_t edge) {
        return seam.beyond(ring[edge % size]) == 0 && seam.beyond(ring[(edge + 1) % size]) == 0;
    };
    std::size_t first = 0;
    while (first < size && !lies_on_seam(first)) {
        ++first;
    }
    for (std::size_t edge = first + 1; first < size && edge < first + size; ++edge) {
        if (lies_on_seam(edge)) {
            continue;
        }
        if (lies_on_seam(edge - 1)) {
            chains.push_back({ring[edge % size]});
        }
        chains.back().push_back(ring[(edge + 1) % size]);
    }
    return first < size;
}

// Chain i starts at loose end 2i, and stops at 2i + 1. Gives each end's partner on the seam. By the
// nonzero rule the first stop is joined to the first start, and so on. The other rule does not care
// for directions.
std::vector<std::size_t> partners_of(const std::vector<AreaRing>& chains, const Seam& seam,
                                     FillRule rule) {
    std::vector<std::size_t> ends(2 * chains.size());
    std::iota(ends.begin(), ends.end(), 0);
    const bool is_directed = rule == FillRule::nonzero;
    std::ranges::stable_sort(ends, {}, [&](std::size_t end) {
        const AreaRing& chain = chains[end / 2];
        return std::pair{is_directed && end % 2 == 1,
                         (end % 2 == 0 ? chain.front() : chain.back()).*seam.along};
    });
    std::vector<std::size_t> partners(ends.size());
    for (std::size_t i = 0; i < chains.size(); ++i) {
        const std::size_t a = ends[is_directed ? i : 2 * i];
        const std::size_t b = ends[is_directed ? i + chains.size() : 2 * i + 1];
        partners[a] = b;
        partners[b] = a;
    }
    return partners;
}

// Takes out the edges on the seam, and joins the loose ends again by as few edges as will do. So
// edges that cancel each other are gone, and the area is the same.
Area sewn(Area rings, const Seam& seam, FillRule rule) {
    std::vector<AreaRing> chains;
    std::erase_if(rings, [&](const AreaRing& ring) { return break_at(seam, ring, chains); });
    const std::vector<std::size_t> partners = partners_of(chains, seam, rule);
    for (std::size_t first = 0; first < chains.size(); ++first) {
        AreaRing ring;
        for (std::size_t end = 2 * first; !chains[end / 2].empty(); end = partners[end ^ 1]) {
            AreaRing chain = std::exchange(chains[end / 2], {});
            if (end % 2 == 1) {
                std::ranges::reverse(chain);
            }
            const bool meets = !ring.empty() && ring.back() == chain.front();
            ring.insert(ring.end(), chain.begin() + (meets ? 1 : 0), chain.end());
        }
        if (!ring.empty() && ring.back() == ring.front()) {
            ring.pop_back();
        }
        if (ring.size() >= 3) {
            rings.push_back(std::move(ring));
        }
    }
    return rings;
}

bool covers(const Area& area, const Rect& tile) {
    const auto is_upright_or_level = [](IntPoint a, IntPoint b) {
        return (a.X == b.X) != (a.Y == b.Y);
    };
    if (area.size() != 1 || area[0].size() != 4 || bounds_of(area) != tile) {
        return false;
    }
    const AreaRing& ring = area[0];
    return ring[0] != ring[2] && ring[1] != ring[3] &&
           std::ranges::all_of(std::array{0, 1, 2, 3}, [&](int i) {
               return is_upright_or_level(ring[i], ring[(i + 1) % 4]);
           });
}

// Clipper's time also grows with the square of the crossings, and faster with edges that coincide.
bool is_tangled(const Area& area, const Rect& tile) {
    return edges_along_rim(area, tile) > most_edges_along_rim ||
           estimate_crossings(area) > most_crossings_in_tile;
}

// True if the rings wind round the tile's middle more often than its inner edges could undo.
bool is_deep_inside(const Area& area, const Rect& tile) {
    const IntPoint low{in_units(tile.left), in_units(tile.top)};
    const IntPoint high{in_units(tile.right), in_units(tile.bottom)};
    const Seam row = Seam::level((low.Y + high.Y) / 2);
    std::int64_t winding = 0;
    std::int64_t inner_edges = 0;
    for (const AreaRing& ring : area) {
        for (std::size_t i = 0; i < ring.size(); ++i) {
            const IntPoint a = ring[i == 0 ? ring.size() - 1 : i - 1];
            const IntPoint b = ring[i];
            const bool is_on_side = (a.X == b.X && (a.X == low.X || a.X == high.X)) ||
                                    (a.Y == b.Y && (a.Y == low.Y || a.Y == high.Y));
            inner_edges += is_on_side ? 0 : 1;
            if ((row.beyond(a) > 0) != (row.beyond(b) > 0) &&
                row.crossing(a, b).X > (low.X + high.X) / 2) {
                winding += b.Y > a.Y ? 1 : -1;
            }
        }
    }
    return std::abs(winding) > inner_edges;
}

class Tiler {
public:
    Tiler(double reach, const Budget& budget, const TileTask& task)
        : reach_(reach), budget_(budget), task_(task) {}

    AreaParts solve(std::vector<Layer> layers, std::size_t edges_before, int poor_splits) const {
        Rect tile = Rect::none();
        for (const Layer& layer : layers) {
            tile = tile.united(bounds_of(layer.area));
        }
        for (Layer& layer : layers) {
            if (layer.rule == FillRule::nonzero && count_edges(layer.area) > 4 &&
                is_deep_inside(layer.area, tile)) {
                layer.area = area_of(tile);
            }
        }
        double clearness = 1;
        const auto top = std::find_if(layers.rbegin(), layers.rend(), [&](const Layer& layer) {
            if ((layer.hides || layer.opacity > 0) && covers(layer.area, tile)) {
                clearness *= layer.hides ? 0 : 1 - layer.opacity;
            }
            return clearness < least_clearness;
        });
        if (top != layers.rend()) {
            layers.erase(layers.begin(), std::prev(top.base()));
        }
        std::size_t edges = 0;
        for (const Layer& layer : layers) {
            edges += count_edges(layer.area);
        }
        budget_.spend(steps_to_split_an_edge * edges);
        poor_splits += edges > edges_before / 10 * 9 ? 1 : 0;
        const auto veils = std::ranges::count_if(layers, [&](const Layer& layer) {
            return layer.opacity > 0 && !layer.hides && !covers(layer.area, tile);
        });
        const bool is_small = (edges <= most_edges_in_tile && veils <= most_veils_in_tile) ||
                              poor_splits > most_poor_splits;
        if ((is_small &&
             std::ranges::none_of(
                 layers, [&](const Layer& layer) { return is_tangled(layer.area, tile); })) ||
            std::max(tile.width(), tile.height()) < 6 * reach_ + 0.001) {
            return edges == 0 ? AreaParts() : task_(layers);
        }
        const Seam seam = tile.width() > tile.height() ? Seam::upright(in_units(tile.centre().x))
                                                       : Seam::level(in_units(tile.centre().y));
        const auto solve_side = [&](int side) {
            const Seam limit = seam.moved(-side * in_units(reach_));
            AreaParts parts = solve(half_of(layers, limit, side), edges, poor_splits);
            for (auto& [number, area] : parts) {
                budget_.spend(steps_to_split_an_edge * count_edges(area));
                area = reach_ > 0 ? side_of(area, seam, side) : std::move(area);
            }
            return parts;
        };
        const bool forks = edges_before == SIZE_MAX && edges >= fewest_edges_for_threads;
        auto far_side =
            std::async(forks ? std::launch::async : std::launch::deferred, solve_side, 1);
        AreaParts parts = solve_side(-1);
        for (auto& [number, area] : far_side.get()) {
            append(parts[number], std::move(area));
        }
        for (auto& [number, area] : parts) {
            area = sewn(std::move(area), seam, FillRule::nonzero);
        }
        return parts;
    }

private:
    static std::vector<Layer> half_of(const std::vector<Layer>& layers, const Seam& seam,
                                      int side) {
        std::vector<Layer> half;
        for (const Layer& layer : layers) {
            if (Area area = sewn(side_of(layer.area, seam, side), seam, layer.rule);
                !area.empty()) {
                half.push_back(
                    {layer.number, std::move(area), layer.hides, layer.rule, layer.opacity});
            }
        }
        return half;
    }

    double reach_;
    const Budget& budget_;
    const TileTask& task_;
};

}  // namespace

AreaParts by_tiles(std::vector<Layer> layers, double reach, const Budget& budget,
                   const TileTask& task) {
    return Tiler(reach, budget, task).solve(std::move(layers), SIZE_MAX, 0);
}

Area cropped(const Area& area, const Rect& window) {
    Area part = side_of(area, Seam::upright(in_units(window.left)), 1);
    part = side_of(part, Seam::upright(in_units(window.right)), -1);
    part = side_of(part, Seam::level(in_units(window.top)), 1);
    return side_of(part, Seam::level(in_units(window.bottom)), -1);
}

}  // namespace plotd
