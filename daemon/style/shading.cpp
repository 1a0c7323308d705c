#include "plotd/daemon/style/shading.hpp"

#include "plotd/daemon/area/islands.hpp"
#include "plotd/daemon/area/operations.hpp"
#include "plotd/daemon/area/visibility.hpp"
#include "plotd/daemon/style/centre_lines.hpp"
#include "plotd/daemon/style/dither.hpp"
#include "plotd/daemon/style/parallel_lines.hpp"
#include "plotd/daemon/style/rings.hpp"
#include "plotd/drivers/kit/route/join.hpp"
#include "plotd/drivers/kit/route/order.hpp"
#include "plotd/drivers/kit/route/simplify.hpp"

namespace plotd {
namespace {

// In mm.
constexpr double edge_tolerance = 0.0005;
constexpr double arc_tolerance = 0.002;

// A paler area gets no line round its edge, which would be darker than the rest.
constexpr double least_cover_for_edge = 0.9;
constexpr double least_cover_for_hatched_edge = 0.75;

// An island counts as narrow only if it is narrower than the spacing of lines with this cover.
constexpr double palest_narrow_cover = 0.25;

// Where the middle of the pen may go, and the lines for what is too thin for that.
struct Room {
    Paths edge;
    Paths thin_lines;

    Polygon polygon(const Budget& budget) const { return {edge.copy(budget), FillRule::nonzero}; }
};

Paths chained_in_order(const Paths& paths, const Brush& brush) {
    if (paths.size() < 2) {
        return paths.copy(brush.budget);
    }
    return chained(in_order(paths, {paths.points().front(), false, false}, brush.budget),
                   brush.closed_gap(), brush.budget);
}

Room room_in(const Area& island, const Brush& brush) {
    const Budget& budget = brush.budget;
    const Paths outline = loops_of(island, edge_tolerance, budget);
    Room room{loops_of(inset(rings_of(outline), brush.pen.width / 2, arc_tolerance, budget),
                       edge_tolerance, budget)};
    room.thin_lines = chained_in_order(
        lines_in_thin_parts(outline, brush.pen.width, !room.edge.empty(), budget), brush);
    return room;
}

// Lines of a pale tone lie so far apart that they could miss a narrow island, or leave only crumbs
// of it. Such an island gets its centre line.
std::optional<Paths> line_for_narrow(const Area& island, double cover, const Brush& brush) {
    const double breadth = brush.pen.width / std::max(cover, palest_narrow_cover);
    if (brush.style == FillStyle::hatch || brush.hatching.spacing ||
        cover >= least_cover_for_edge || mean_breadth(island) >= breadth) {
        return std::nullopt;
    }
    const Paths outline = loops_of(island, edge_tolerance, brush.budget);
    return chained_in_order(lines_in_thin_parts(outline, 2 * breadth, false, brush.budget), brush);
}

// Of the two diagonals and the two axes, the one with clearly the fewest turns.
double quickest_angle(const Paths& edge) {
    const auto breadth_at = [&](double angle) {
        const Direction along = direction_at(angle);
        double breadth = 0;
        for (std::size_t i = 0; i < edge.size(); ++i) {
            for (const PagePoint& to : edge[i].subspan(1)) {
                breadth +=
                    std::abs(turn(*std::prev(&to), to, {to.x + along.cos, to.y + along.sin}));
            }
        }
        return angle == usual_hatch_angle ? 0.9 * breadth : breadth;
    };
    constexpr std::array angles{usual_hatch_angle, 0.0, 90.0, 135.0};
    return *std::ranges::min_element(angles, {}, breadth_at);
}

// Lines that run up to the edge leave no paper, however they meet it.
Paths hatched_solid(const Room& room, const Brush& brush) {
    Hatching hatching = brush.hatching;
    hatching.angle = hatching.angle ? *hatching.angle : quickest_angle(room.edge);
    Paths all = room.edge.copy(brush.budget);
    all.add(hatch(room.polygon(brush.budget), lines_for_cover(1, brush.close_spacing(), hatching),
                  brush.budget));
    all.add(room.thin_lines);
    return chained_in_order(all, brush);
}

Paths quickest_solid(const Room& room, const Brush& brush) {
    Paths hatched = hatched_solid(room, brush);
    if (brush.hatching.angle || brush.hatching.cross == true) {
        return hatched;
    }
    // An island with rings of so many points is so wide that its hatching seldom has to turn.
    const RingPlan plan{brush.hatching.spacing.value_or(brush.close_spacing()), true,
                        100'000 + 16 * room.edge.points().size()};
    const std::optional<Paths> spiral =
        rings_within(room.edge, room.thin_lines.copy(brush.budget), plan, brush);
    if (!spiral) {
        return hatched;
    }
    Paths rings = chained_in_order(*spiral, brush);
    const auto seconds = [&](const Paths& paths) {
        return brush.pace.seconds_for(paths, brush.pen, brush.budget);
    };
    return seconds(rings) < seconds(hatched) ? std::move(rings) : std::move(hatched);
}

// Rings of a pale tone start half their spacing inside, so that the edge is no darker than the
// rest.
Paths in_rings(Room room, const Tone& tone, const Brush& brush) {
    if (!tone.even() && !brush.hatching.spacing) {
        Paths all = dithered_rings(room.edge, tone, brush);
        all.add(room.thin_lines);
        return all;
    }
    const double width = brush.pen.width;
    const double cover = tone.even().value_or(1);
    const double spacing = brush.hatching.spacing.value_or(
        cover < solid_cover ? width / cover : brush.close_spacing());
    if (!brush.hatching.spacing && spacing > width) {
        const Area deeper =
            inset(rings_of(room.edge), (spacing - width) / 2, arc_tolerance, brush.budget);
        if (!deeper.empty()) {
            room.edge = loops_of(deeper, edge_tolerance, brush.budget);
        }
    }
    const bool is_spiral = brush.style == FillStyle::spiral;
    const Paths rings =
        rings_within(room.edge, std::move(room.thin_lines), {spacing, is_spiral}, brush).value();
    return is_spiral ? chained_in_order(rings, brush) : rings.copy(brush.budget);
}

Paths in_lines(const Room& room, const Tone& tone, const Brush& brush) {
    const bool is_hatch = brush.style == FillStyle::hatch;
    const double threshold = is_hatch ? least_cover_for_hatched_edge : least_cover_for_edge;
    const std::optional<double> spacing = brush.hatching.spacing;
    const Tone density = spacing ? Tone(brush.pen.width / *spacing) : tone;
    Paths all;
    for (std::size_t i = 0; i < room.edge.size(); ++i) {
        add_where_dark(room.edge[i], threshold, density, brush, all);
    }
    const Paths lines = parallel_lines(room.polygon(brush.budget), tone, brush, std::nullopt);
    all.add(tone.even() ? lines : chained_in_order(lines, brush));
    for (std::size_t i = 0; i < room.thin_lines.size(); ++i) {
        add_where_dark(room.thin_lines[i], palest_cover, density, brush, all);
    }
    return all;
}

// Tells how dark an island of the patches' union is. A tone that varies counts as full.
class PatchCovers {
public:
    explicit PatchCovers(const std::vector<Patch>& patches) {
        for (const Patch& patch : patches) {
            for (const AreaRing& ring : patch.area) {
                rings_.push_back(
                    {bounds_of(ring), ClipperLib::Area(ring), patch.tone.even().value_or(1)});
            }
        }
        std::ranges::stable_sort(rings_, {}, left_of);
    }

    double mean_within(const Rect& island, const Budget& budget) const {
        const Rect box = island.grown(rounding_crack);
        const std::span near(std::ranges::lower_bound(rings_, box.left, {}, left_of),
                             std::ranges::upper_bound(rings_, box.right, {}, left_of));
        budget.spend(near.size());
        double size = 0;
        double ink = 0;
        for (const Ring& ring : near) {
            if (box.contains(ring.bounds)) {
                size += ring.size;
                ink += ring.size * ring.cover;
            }
        }
        return size != 0 ? ink / size : 1;
    }

private:
    struct Ring {
        Rect bounds;
        double size;  // that of a hole has the other sign
        double cover;
    };

    static double left_of(const Ring& ring) { return ring.bounds.left; }

    std::vector<Ring> rings_;
};

}  // namespace

Paths shade_island(const Area& island, const Tone& tone, const Brush& brush) {
    if (std::optional<Paths> line = line_for_narrow(island, tone.even().value_or(1), brush)) {
        return std::move(*line);
    }
    Room room = room_in(island, brush);
    if (room.edge.empty() && tone.even()) {
        return std::move(room.thin_lines);
    }
    if (brush.style == FillStyle::concentric || brush.style == FillStyle::spiral) {
        return in_rings(std::move(room), tone, brush);
    }
    if (brush.style == FillStyle::solid && tone.even() >= solid_cover) {
        return quickest_solid(room, brush);
    }
    return in_lines(room, tone, brush);
}

// The rim of the union, half a pen wide, is laid over the patches to cut them all at once.
Paths shade_patches(std::vector<Patch> patches, const Brush& brush) {
    const Budget& budget = brush.budget;
    std::vector<Layer> layers;
    Area all;
    const PatchCovers covers(patches);
    for (Patch& patch : patches) {
        append(all, patch.area);
        layers.push_back({static_cast<std::uint32_t>(layers.size()), std::move(patch.area), true});
    }
    Paths lines;
    Area rim;
    for (Area& island : islands_of(welded(std::move(all), rounding_crack, budget), budget)) {
        std::optional<Paths> line =
            mean_breadth(island) < brush.pen.width / palest_narrow_cover
                ? line_for_narrow(island, covers.mean_within(bounds_of(island), budget), brush)
                : std::nullopt;
        const Room room = line ? Room{{}, std::move(*line)} : room_in(island, brush);
        lines.add(room.thin_lines);
        Area inner = rings_of(room.edge);
        ClipperLib::ReversePaths(inner);
        append(rim, std::move(inner));
        append(rim, std::move(island));
    }
    const auto rim_number = static_cast<std::uint32_t>(layers.size());
    layers.push_back({rim_number, std::move(rim), true});
    for (const auto& [stack, area] : visible_parts(std::move(layers), budget)) {
        if (stack.front() != rim_number) {
            lines.add(parallel_lines(polygon_of(area), patches[stack.front()].tone, brush,
                                     mean_breadth(area)));
        }
    }
    return simplify_paths(join_paths(lines, 0.005, budget), edge_tolerance, budget);
}

}  // namespace plotd
