#include "plotd/drivers/kit/route/simplify.hpp"

namespace plotd {
namespace {

// The method is quadratic on a zigzag or a spiral, so a long path is taken in parts.
constexpr std::size_t longest_part = 512;

// Draws the points after the first.
void draw_simplified(Polyline line, double tolerance, Tally& tally, Paths& out) {
    tally.add(line.size());
    std::size_t farthest = 0;
    double most = tolerance;
    for (std::size_t i = 1; i + 1 < line.size(); ++i) {
        const double stray = distance_to_segment(line[i], line.front(), line.back());
        if (stray > most) {
            most = stray;
            farthest = i;
        }
    }
    if (farthest == 0) {
        return out.draw(line.back());
    }
    draw_simplified(line.first(farthest + 1), tolerance, tally, out);
    draw_simplified(line.subspan(farthest), tolerance, tally, out);
}

}  // namespace

Paths simplify_paths(const Paths& paths, double tolerance, const Budget& budget) {
    Paths simple;
    Tally tally(budget);
    simple.make_room_for(paths.points().size(), paths.size(), budget);
    for (std::size_t i = 0; i < paths.size(); ++i) {
        const Polyline line = paths[i];
        simple.move(line.front());
        for (std::size_t first = 0; first + 1 < line.size(); first += longest_part) {
            budget.check();
            draw_simplified(line.subspan(first, std::min(longest_part + 1, line.size() - first)),
                            tolerance, tally, simple);
        }
    }
    return simple;
}

}  // namespace plotd
