#include "plotd/drivers/kit/route/overlaps.hpp"

namespace plotd {

Paths without_overlaps(const Paths& paths, double tolerance, const Budget& budget,
                       OverlapSearch search) {
    constexpr std::uint64_t steps_a_point = 40;
    budget.spend(steps_a_point * paths.points().size());
    const Segments segments(paths, tolerance);
    const KeptParts kept = search(segments, budget);
    Paths result;
    result.make_room_for(paths.points().size(), paths.size(), budget);
    std::uint32_t segment = 0;
    for (std::size_t i = 0; i < paths.size(); ++i, ++segment) {
        bool is_connected = false;
        for (std::size_t j = 1; j < paths[i].size(); ++j) {
            budget.check();
            ++segment;
            const bool was_connected = std::exchange(is_connected, false);
            for (const Interval part : kept.of(segment)) {
                const PagePoint from = segments.point_on(segment, part.from);
                const PagePoint to = segments.point_on(segment, part.to);
                if (part != Interval{} && distance(from, to) < tolerance) {
                    continue;
                }
                result.make_room_for(2, 1, budget);
                if (part.from > 0 || !was_connected) {
                    result.move(from);
                }
                result.draw(to);
                is_connected = part.to == 1;
            }
        }
    }
    return result;
}

}  // namespace plotd
