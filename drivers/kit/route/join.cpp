#include "plotd/drivers/kit/route/join.hpp"

#include "plotd/drivers/kit/route/junctions.hpp"
#include "plotd/drivers/kit/route/trails.hpp"

namespace plotd {

Paths join_paths(const Paths& paths, double tolerance, const Budget& budget) {
    constexpr std::uint64_t steps_a_path = 80;
    budget.spend(steps_a_path * paths.size());
    Junctions junctions(2 * paths.size(), tolerance, budget);
    std::vector<std::uint32_t> node_of;
    std::vector<std::array<float, 2>> inwards;  // the direction in which a path leaves each end
    node_of.reserve(2 * paths.size());
    inwards.reserve(2 * paths.size());
    const auto add_end = [&](PagePoint end, PagePoint next) {
        const double scale = 1 / std::max(distance(end, next), 1e-30);
        node_of.push_back(junctions.at(end));
        inwards.push_back({static_cast<float>((next.x - end.x) * scale),
                           static_cast<float>((next.y - end.y) * scale)});
    };
    for (std::size_t i = 0; i < paths.size(); ++i) {
        budget.check();
        constexpr std::size_t paths_ahead = 8;
        const Polyline later = paths[std::min(i + paths_ahead, paths.size() - 1)];
        junctions.prefetch(later.front());
        junctions.prefetch(later.back());
        const Polyline line = paths[i];
        add_end(line.front(), line[1]);
        add_end(line.back(), line[line.size() - 2]);
    }

    Paths joined;
    joined.make_room_for(paths.points().size(), paths.size(), budget);
    const auto straightness = [&](EdgeEnd a, EdgeEnd b) {
        return -(inwards[a][0] * inwards[b][0] + inwards[a][1] * inwards[b][1]);
    };
    walk_trails(node_of, junctions.size(), straightness, budget,
                [&](std::span<const EdgeEnd> trail) {
                    joined.add(paths[trail.front() / 2], trail.front() % 2 == 1);
                    for (const EdgeEnd end : trail.subspan(1)) {
                        budget.check();
                        joined.extend(paths[end / 2], end % 2 == 1);
                    }
                });
    return joined;
}

Paths chained(const Paths& paths, double tolerance, const Budget& budget) {
    Paths result;
    result.make_room_for(paths.points().size(), paths.size(), budget);
    for (std::size_t i = 0; i < paths.size(); ++i) {
        budget.check();
        const bool is_near = i > 0 && distance(paths[i - 1].back(), paths[i].front()) <= tolerance;
        result.add_or_extend(paths[i], is_near);
    }
    return result;
}

}  // namespace plotd
