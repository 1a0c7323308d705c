#include "plotd/daemon/ink/inner_first.hpp"

#include <numeric>

#include "plotd/drivers/kit/page/polygon.hpp"
#include "plotd/drivers/kit/spatial/box_tree.hpp"

namespace plotd {
namespace {

bool is_closed_shape(Polyline line) {
    return line.size() > 2 && distance(line.front(), line.back()) <= closing_gap;
}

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

// Twice the area that a closed path goes round. An open one has none.
double enclosed_area(Polyline line) {
    double sum = 0;
    for (std::size_t i = 1; i < line.size() && is_closed_shape(line); ++i) {
        sum += line[i - 1].x * line[i].y - line[i].x * line[i - 1].y;
    }
    return std::abs(sum);
}

}  // namespace

Paths inner_first(const Paths& given, const Budget& budget) {
    const Paths paths = with_open_paths_joined(given, budget);
    std::vector<Rect> bounds;
    std::vector<Box> boxes;
    for (std::size_t i = 0; i < paths.size(); ++i) {
        budget.check();
        boxes.push_back(Box::around(bounds.emplace_back(bounds_of(paths[i]))));
    }
    const std::vector<std::uint32_t> in_tree = BoxTree::spatial_order(boxes, budget);
    std::ranges::transform(in_tree, boxes.begin(),
                           [&](std::uint32_t i) { return Box::around(bounds[i]); });
    const BoxTree tree(std::move(boxes), budget);

    // Each path goes where the last thing within it stood. Among those that meet there, the smaller
    // comes first.
    std::vector<std::tuple<std::size_t, double, double, std::size_t>> order;
    for (std::size_t i = 0; i < paths.size(); ++i) {
        order.emplace_back(i, bounds[i].width() + bounds[i].height(), enclosed_area(paths[i]), i);
    }
    for (std::size_t inner = 0; inner < paths.size(); ++inner) {
        const PagePoint middle = bounds[inner].centre();
        tree.along(middle, middle, BoxTree::any_depth, [&](std::size_t found) {
            budget.check();
            const std::size_t outer = in_tree[found];
            if (is_closed_shape(paths[outer]) &&
                bounds[outer].grown(closing_gap).contains(bounds[inner])) {
                std::get<0>(order[outer]) = std::max(std::get<0>(order[outer]), inner);
            }
            return true;
        });
    }
    std::ranges::sort(order);
    Paths sorted;
    sorted.make_room_for(paths.points().size(), paths.size(), budget);
    for (const auto& entry : order) {
        budget.check();
        sorted.add(paths[std::get<3>(entry)]);
    }
    return sorted;
}

}  // namespace plotd
