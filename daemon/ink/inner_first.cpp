#include "plotd/daemon/ink/inner_first.hpp"

#include <numeric>

#include "plotd/daemon/ink/box_ranks.hpp"
#include "plotd/drivers/kit/page/polygon.hpp"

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

// The paths' indices, sorted so that each path comes before any path that could contain it.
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
        joined.add_or_extend(paths[i], goes_on);
    }
    return joined;
}

std::vector<OrderedCut> inner_first(const Paths& paths, std::span<const std::size_t> runs,
                                    const Budget& budget) {
    std::vector<Rect> bounds;
    for (std::size_t i = 0; i < paths.size(); ++i) {
        budget.check();
        bounds.push_back(bounds_of(paths[i]));
    }
    BoxRanks placed(bounds, budget);

    // Each path is placed with the last path that lies within it. Among paths with the same place,
    // the smaller comes first.
    std::vector<std::size_t> order = smallest_first(paths, bounds);
    std::vector<std::size_t> places(paths.size());
    for (const std::size_t path : order) {
        const bool is_outline = paths[path].size() > 2;  // a single line has nothing within it
        std::size_t& place = places[path] =
            is_outline ? placed.highest_within(bounds[path].grown(closing_gap), path) : path;
        if (const std::size_t turn = runs[place]; turn != runs[path]) {
            place =
                static_cast<std::size_t>(std::ranges::upper_bound(runs, turn) - runs.begin()) - 1;
        }
        placed.raise(path, place);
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
