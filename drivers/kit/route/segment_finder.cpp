#include "plotd/drivers/kit/route/segment_finder.hpp"

namespace plotd {

// Builds the tree once the crowded cells have cost enough. A segment with both ends in crowded
// cells is also entered at its midpoint, so that copies of it are still found if the search gives
// up at its ends.
void SegmentFinder::count_tried(std::size_t points_in_crowds) {
    constexpr std::size_t tries_a_point = 32;
    const Polyline points = segments_.points();
    tried_in_crowds_ += points_in_crowds;
    if (tried_in_crowds_ <= tries_a_point * points.size()) {
        return;
    }
    std::vector<PagePoint> places;
    for (std::uint32_t point = 0; point < points.size(); ++point) {
        budget_.check();
        if (!grid_.is_in_crowd(points[point])) {
            continue;
        }
        make_room(crowd_, 2, budget_);
        make_room(places, 2, budget_);
        crowd_.push_back(point);
        places.push_back(points[point]);
        if (segments_.exists(point) && grid_.is_in_crowd(segments_.start(point))) {
            crowd_.push_back(point);
            places.push_back(segments_.point_on(point, 0.5));
        }
    }
    crowd_tree_.emplace(places, budget_);
}

}  // namespace plotd
