#include "plotd/daemon/ink/inner_first.hpp"

#include <numeric>

#include "plotd/drivers/kit/page/polygon.hpp"
#include "plotd/drivers/kit/spatial/box_tree.hpp"

namespace plotd {
namespace {

bool is_closed_shape(Polyline line) {
    return line.size() > 2 && distance(line.front(), line.back()) <= closing_gap;
}

// Twice the area that a path goes round.
double enclosed_area(Polyline line) {
    double sum = 0;
    for (std::size_t i = 0; i < line.size(); ++i) {
        const PagePoint next = line[(i + 1) % line.size()];
        sum += line[i].x * next.y - next.x * line[i].y;
    }
    return std::abs(sum);
}

// The numbers of the paths, so that none comes after one that it could lie within.
std::vector<std::size_t> smallest_first(const Paths& paths, const std::vector<Rect>& bounds) {
    std::vector<std::pair<double, double>> sizes;
    sizes.reserve(paths.size());
    for (std::size_t i = 0; i < paths.size(); ++i) {
        sizes.emplace_back(bounds[i].width() + bounds[i].height(), enclosed_area(paths[i]));
    }
    std::vector<std::size_t> order(paths.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return sizes[i]; });
    return order;
}

}  // namespace

Paths with_open_paths_joined(const Paths& paths, const Budget& budget) {
    Paths joined;
    joined.make_room_for(paths.points().size(), paths.size(), budget);
    for (std::size_t i = 0; i < paths.size(); ++i) {
        budget.check();
        const bool goes_on = i > 0 && !is_closed_shape(joined[joined.size() - 1]) &&
                             !is_closed_shape(paths[i]) &&
                             distance(paths[i - 1].back(), paths[i].front()) <= closing_gap;
        goes_on ? joined.extend(paths[i], false) : joined.add(paths[i]);
    }
    return joined;
}

std::vector<OrderedCut> inner_first(const Paths& paths, std::span<const std::size_t> runs,
                                    const Budget& budget) {
    std::vector<Rect> bounds;
    std::vector<std::size_t> outlines;  // a single line has nothing within it
    for (std::size_t i = 0; i < paths.size(); ++i) {
        budget.check();
        bounds.push_back(bounds_of(paths[i]));
        if (paths[i].size() > 2) {
            outlines.push_back(i);
        }
    }
    const auto corners_of = [&](std::size_t i, std::vector<DeepPoint>& corners) {
        add_corners(bounds[outlines[i]], corners);
    };
    const BoxTree tree(outlines.size(), corners_of, budget);

    // Each path takes the place of the last thing within it. Of those that meet, the smaller is
    // first.
    std::vector<std::size_t> order = smallest_first(paths, bounds);
    std::vector<std::size_t> places(paths.size());
    std::iota(places.begin(), places.end(), 0);
    std::vector<bool> is_placed(paths.size());
    for (const std::size_t inner : order) {
        if (const std::size_t turn = runs[places[inner]]; turn != runs[inner]) {
            places[inner] =
                static_cast<std::size_t>(std::ranges::upper_bound(runs, turn) - runs.begin()) - 1;
        }
        is_placed[inner] = true;
        const PagePoint middle = bounds[inner].centre();
        tree.along({middle, middle}, [&](std::size_t found) {
            budget.check();
            const std::size_t outer = outlines[found];
            if (!is_placed[outer] && bounds[outer].grown(closing_gap).contains(bounds[inner])) {
                places[outer] = std::max(places[outer], places[inner]);
            }
            return true;
        });
    }
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return places[i]; });
    std::vector<OrderedCut> cuts;
    cuts.reserve(order.size());
    for (const std::size_t path : order) {
        cuts.push_back({path, runs[places[path]]});
    }
    return cuts;
}

}  // namespace plotd
