#include "plotd/drivers/kit/route/seams.hpp"

namespace plotd {

Paths with_random_seams(const Paths& paths, std::mt19937& random, const Budget& budget) {
    Paths result;
    result.make_room_for(paths.points().size() + paths.size(), paths.size(), budget);
    for (std::size_t i = 0; i < paths.size(); ++i) {
        budget.check();
        const Polyline line = paths[i];
        // The engine is used directly, because std::uniform_real_distribution differs between
        // standard libraries.
        double ahead = is_loop(line) ? length_of(line) * std::ldexp(random(), -32) : 0;
        if (ahead == 0) {
            result.add(line);
            continue;
        }
        std::size_t end = 1;
        for (; end + 1 < line.size() && ahead > distance(line[end - 1], line[end]); ++end) {
            ahead -= distance(line[end - 1], line[end]);
        }
        const double length = distance(line[end - 1], line[end]);
        const PagePoint seam =
            ahead < length ? between(line[end - 1], line[end], ahead / length) : line[end];
        result.move(seam);
        result.extend(line.subspan(end), false);
        result.extend(line.first(end), false);
        result.draw(seam);
    }
    return result;
}

}  // namespace plotd
