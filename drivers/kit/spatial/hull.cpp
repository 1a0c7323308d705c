#include "plotd/drivers/kit/spatial/hull.hpp"

#include <algorithm>
#include <span>

namespace plotd {
namespace {

PagePoint half_turned(PagePoint p) {
    return {-p.x, -p.y};
}

// Andrew's monotone chain. Points come from left to right.
void extend_side(std::vector<PagePoint>& side, PagePoint p) {
    while (side.size() > 1 && turn(side[side.size() - 2], side.back(), p) >= 0) {
        side.pop_back();
    }
    side.push_back(p);
}

// The segment comes nearest to the side at the corner where their slopes agree, or else at the end
// that is towards that corner.
bool passes_beyond(std::span<const PagePoint> side, PagePoint a, PagePoint b, double depth) {
    if (a.x > b.x) {
        std::swap(a, b);
    }
    // A binary search for the first edge that fails `test`. An edge's index is that of its first
    // corner.
    const auto first_edge_failing = [&](auto test) {
        const auto passes = [&](const PagePoint& from) { return test(from, *(&from + 1)); };
        return static_cast<std::size_t>(std::partition_point(side.begin(), side.end() - 1, passes) -
                                        side.begin());
    };
    const PagePoint nearest = side[first_edge_failing(
        [&](PagePoint from, PagePoint to) { return turn(a, b, to) > turn(a, b, from); })];
    const auto lies_beyond = [&](PagePoint from, PagePoint to, PagePoint p) {
        return turn(from, to, p) > -depth * distance(from, to);
    };
    if (a.x < nearest.x && nearest.x < b.x) {
        return lies_beyond(b, a, nearest);
    }
    const double x = nearest.x <= a.x ? a.x : b.x;
    const std::size_t edge =
        std::min(side.size() - 2,
                 first_edge_failing([&](PagePoint /*from*/, PagePoint to) { return to.x < x; }));
    return lies_beyond(side[edge], side[edge + 1], a) && lies_beyond(side[edge], side[edge + 1], b);
}

}  // namespace

Hull::Hull(std::vector<PagePoint> points) {
    std::ranges::sort(points, {}, [](PagePoint p) { return std::pair(p.x, p.y); });
    for (std::size_t i = 0; i < points.size(); ++i) {
        extend_side(sides_[0], points[i]);
        extend_side(sides_[1], half_turned(points[points.size() - 1 - i]));
    }
}

void Hull::add_corners_to(std::vector<PagePoint>& points) const {
    points.insert(points.end(), sides_[0].begin(), sides_[0].end());
    std::ranges::transform(sides_[1], std::back_inserter(points), half_turned);
}

bool Hull::is_missed_by(PagePoint a, PagePoint b, double depth) const {
    return sides_[0].size() > 1 &&
           (passes_beyond(sides_[0], a, b, depth) ||
            passes_beyond(sides_[1], half_turned(a), half_turned(b), depth));
}

}  // namespace plotd
