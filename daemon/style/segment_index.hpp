// Finds the segments of some paths that lie near a place.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"
#include "plotd/drivers/kit/spatial/point_tree.hpp"

namespace plotd {

// Segments that follow each other on a ring lie close together. So boxes round runs of them make a
// tree without sorting the segments, which matters where each letter needs several trees.
class SegmentIndex {
public:
    // A segment is known by the index of its first point among all the paths' points.
    SegmentIndex(const Paths& paths, const Budget& budget) : levels_(1) {
        budget.spend(4 * paths.points().size());
        levels_[0].reserve(paths.points().size());
        segments_.reserve(paths.points().size());
        for (const std::uint32_t path : neighbours_together(paths, budget)) {
            for (const PagePoint& from : paths[path].first(paths[path].size() - 1)) {
                levels_[0].push_back(box_of(from, *std::next(&from)));
                segments_.push_back(static_cast<std::uint32_t>(&from - paths.points().data()));
            }
        }
        while (levels_.back().size() > fan) {
            std::vector<Rect> above((levels_.back().size() + fan - 1) / fan, Rect::none());
            for (std::size_t i = 0; i < levels_.back().size(); ++i) {
                above[i / fan] = above[i / fan].united(levels_.back()[i]);
            }
            levels_.push_back(std::move(above));
        }
    }

    // Calls visit(segment) for each segment within `reach` of the line from a to b, and for some
    // others.
    void near(PagePoint a, PagePoint b, double reach, Tally& tally, const auto& visit) const {
        search(box_of(a, b).grown(reach), levels_.size() - 1, 0, tally, visit);
    }

private:
    static constexpr std::size_t fan = 6;

    static Rect box_of(PagePoint a, PagePoint b) {
        return {std::min(a.x, b.x), std::min(a.y, b.y), std::max(a.x, b.x), std::max(a.y, b.y)};
    }

    static std::vector<std::uint32_t> neighbours_together(const Paths& paths,
                                                          const Budget& budget) {
        std::vector<PagePoint> starts(paths.size());
        for (std::size_t i = 0; i < paths.size(); ++i) {
            starts[i] = paths[i].front();
        }
        return PointTree(starts, budget).indices_by_place();
    }

    void search(const Rect& window, std::size_t level, std::size_t first, Tally& tally,
                const auto& visit) const {
        tally.add(2);
        const std::vector<Rect>& boxes = levels_[level];
        for (std::size_t i = first; i < std::min(first + fan, boxes.size()); ++i) {
            if (boxes[i].intersection(window).is_empty()) {
                continue;
            }
            if (level == 0) {
                visit(segments_[i]);
            } else {
                search(window, level - 1, i * fan, tally, visit);
            }
        }
    }

    std::vector<std::vector<Rect>> levels_;  // from the segments up
    std::vector<std::uint32_t> segments_;    // of the lowest level
};

}  // namespace plotd
