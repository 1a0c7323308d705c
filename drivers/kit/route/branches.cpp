// Finds where one path ends on the side of another, as the stem of a T does.
#include "plotd/drivers/kit/route/retraces.hpp"

#include "plotd/drivers/kit/route/junctions.hpp"
#include "plotd/drivers/kit/spatial/point_tree.hpp"

namespace plotd {
namespace {

std::vector<PagePoint> distinct_ends(const Paths& paths, double tolerance, const Budget& budget) {
    Junctions junctions(2 * paths.size(), tolerance, budget);
    std::vector<PagePoint> ends;
    for (std::size_t i = 0; i < paths.size(); ++i) {
        budget.check();
        for (const PagePoint end : {paths[i].front(), paths[i].back()}) {
            if (junctions.at(end) == ends.size()) {
                ends.push_back(end);
            }
        }
    }
    return ends;
}

}  // namespace

Paths cut_at_branches(const Paths& paths, double tolerance, const Budget& budget) {
    const std::vector<PagePoint> ends = distinct_ends(paths, tolerance, budget);
    const PointTree tree(ends, budget);
    Paths result;
    std::vector<std::pair<double, PagePoint>> cuts;  // each with its distance along the path
    for (std::size_t i = 0; i < paths.size(); ++i) {
        const Polyline line = paths[i];
        const double last_allowed = length_of(line) - 2 * tolerance;
        double along = 0;
        double last_cut = 0;
        result.make_room_for(1, 1, budget);
        result.move(line.front());
        for (std::size_t j = 1; j < line.size(); ++j) {
            budget.check_gathered(result.points().size(), "the picture");
            cuts.clear();
            tree.along(line[j - 1], line[j], tolerance, [&](std::uint32_t end) {
                const PagePoint on = nearest_on_segment(ends[end], line[j - 1], line[j]);
                cuts.emplace_back(along + distance(line[j - 1], on), on);
                return true;
            });
            budget.spend(64 + 32 * cuts.size());
            std::ranges::stable_sort(cuts, {}, [](const auto& cut) { return cut.first; });
            result.make_room_for(2 * cuts.size() + 1, cuts.size(), budget);
            for (const auto& [place, on] : cuts) {
                if (place > last_cut + 2 * tolerance && place < last_allowed) {
                    result.draw(on);
                    result.move(on);
                    last_cut = place;
                }
            }
            result.draw(line[j]);
            along += distance(line[j - 1], line[j]);
        }
    }
    return result;
}

}  // namespace plotd
