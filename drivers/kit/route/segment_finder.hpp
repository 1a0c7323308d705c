// Finds the segments that may run along a given one.
#pragma once

#include <optional>

#include "plotd/drivers/kit/route/segments.hpp"
#include "plotd/drivers/kit/spatial/point_grid.hpp"
#include "plotd/drivers/kit/spatial/point_tree.hpp"

namespace plotd {

// If two segments overlap, one of them has an end on the other, so only points are searched. They
// are in a grid, which is quick to make. Once the search of its crowded cells has cost about as
// much as a tree would, their points are put in a tree.
class SegmentFinder {
public:
    SegmentFinder(const Segments& segments, const Budget& budget)
        : segments_(segments),
          budget_(budget),
          grid_(segments.points(), segments.tolerance(), budget) {}

    // Calls meet(other) for the segments with a point near `own`, and perhaps more than once.
    // `meet` returns whether the two run along each other.
    template <class Meet>
    void along(std::uint32_t own, Meet meet) {
        const auto offer = [&](std::uint32_t other) {
            return other != own && segments_.exists(other) && meet(other);
        };
        const auto offer_both = [&](std::uint32_t point) {
            const bool meets_one = offer(point);
            return offer(point + 1) || meets_one;
        };
        const PagePoint a = segments_.start(own);
        const PagePoint b = segments_.end(own);
        const std::size_t in_crowds = grid_.along_all(a, b, !crowd_tree_, offer_both);
        if (!crowd_tree_) {
            return count_tried(in_crowds);
        }
        if (in_crowds == 0) {
            return;
        }
        // Thousands of segments may meet in one place, so a search gives up after `most_misses`.
        // The two ends and the middle are searched separately, so that giving up at one does not
        // skip the others.
        const double inset = std::min(0.5, 3 * segments_.tolerance() / distance(a, b));
        const std::array stops{a, between(a, b, inset), between(b, a, inset), b};
        for (std::size_t i = 1; i < stops.size(); ++i) {
            std::size_t misses = 0;
            crowd_tree_->along(stops[i - 1], stops[i], segments_.tolerance(),
                               [&](std::uint32_t item) {
                                   misses = offer_both(crowd_[item]) ? 0 : misses + 1;
                                   return misses < most_misses;
                               });
        }
    }

private:
    static constexpr std::size_t most_misses = 128;

    void count_tried(std::size_t points_in_crowds);

    const Segments& segments_;
    const Budget& budget_;
    PointGrid grid_;
    std::size_t tried_in_crowds_ = 0;
    std::optional<PointTree> crowd_tree_;
    std::vector<std::uint32_t> crowd_;  // for each of its items, a point's or a segment's index
};

}  // namespace plotd
