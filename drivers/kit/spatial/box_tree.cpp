#include "plotd/drivers/kit/spatial/box_tree.hpp"

#include <bit>
#include <numeric>
#include <utility>

namespace plotd {
namespace {

// So few items are searched quickly in any order.
constexpr std::size_t most_unsorted = 64;

// Nodes of 16 to 16,384 items can have a fence. Larger nodes are few, and their corners would take
// much memory to gather.
constexpr std::size_t lowest_fenced_level = 2;
constexpr std::size_t highest_fenced_level = 7;

// A node gets a fence if its items' boxes add up to more than this many times the area of its own
// box.
constexpr double most_unfenced_layers = 8;

template <class Item>
std::span<const Item> part_under(BoxTree::Node node, std::span<const Item> all) {
    const std::size_t count = std::size_t{1} << (std::countr_zero(BoxTree::fan) * node.level);
    const std::span<const Item> rest = all.subspan(node.index * count);
    return rest.first(std::min(count, rest.size()));
}

}  // namespace

BoxTree::BoxTree(std::size_t items, const CornersOf& corners_of, const Budget& budget) {
    if (items == 0) {
        return;
    }
    std::vector<Footprint> footprints;
    footprints.reserve(items);
    std::vector<DeepPoint> corners;
    for (std::size_t item = 0; item < items; ++item) {
        budget.check();
        corners.clear();
        corners_of(item, corners);
        footprints.push_back(Footprint::of(corners, item));
    }
    if (items > most_unsorted) {
        sort_spatially(footprints, fan, budget);
    }

    std::vector<Box> boxes;
    boxes.reserve(items);
    items_.reserve(items);
    for (const Footprint& footprint : footprints) {
        budget.check();
        boxes.push_back(footprint.box);
        items_.push_back(footprint.item);
    }
    levels_.push_back({std::move(boxes)});
    while (levels_.back().boxes.size() > fan) {
        const std::vector<Box>& below = levels_.back().boxes;
        std::vector<Box> above;
        above.reserve(below.size() / fan + 1);
        for (std::size_t i = 0; i < below.size(); ++i) {
            budget.check();
            if (i % fan == 0) {
                above.push_back(below[i]);
            }
            above.back() = above.back().united(below[i]);
        }
        levels_.push_back({std::move(above)});
    }
    for (std::size_t level = lowest_fenced_level; level <= highest_fenced_level && level < levels();
         ++level) {
        add_fences(level, footprints, corners_of, budget);
    }
}

void BoxTree::add_fences(std::size_t level, std::span<const Footprint> footprints,
                         const CornersOf& corners_of, const Budget& budget) {
    Level& nodes = levels_[level];
    std::vector<DeepPoint> corners;
    for (std::size_t i = 0; i < nodes.boxes.size(); ++i) {
        budget.check();
        const std::span<const Footprint> members = part_under({level, i}, footprints);
        double area = 0;
        for (const Footprint& footprint : members) {
            area += footprint.box.width() * footprint.box.height();
        }
        if (area <= most_unfenced_layers * nodes.boxes[i].width() * nodes.boxes[i].height()) {
            continue;
        }
        corners.clear();
        for (const Footprint& footprint : members) {
            budget.check();
            corners_of(footprint.item, corners);
        }
        const Footprint& longest = *std::ranges::max_element(members, {}, &Footprint::size);
        fences_.emplace_back(corners, longest.start(), longest.end());
        nodes.fence_numbers.resize(nodes.boxes.size());
        nodes.fence_numbers[i] = static_cast<std::uint32_t>(fences_.size());
    }
}

bool BoxTree::has_other_in(const Rect& area, std::size_t item) const {
    return !levels_.empty() && has_other_in(area, item, {levels_.size() - 1, 0});
}

// Looks below `first` and its siblings.
bool BoxTree::has_other_in(const Rect& area, std::size_t item, Node first) const {
    for (std::size_t i = first.index; i < std::min(first.index + fan, nodes_on(first.level)); ++i) {
        const Box& box = box_of({first.level, i});
        if (!area.intersection({box.left, box.top, box.right, box.bottom}).is_empty() &&
            (first.level == 0 ? items_[i] != item
                              : has_other_in(area, item, {first.level - 1, i * fan}))) {
            return true;
        }
    }
    return false;
}

std::vector<std::uint32_t> BoxTree::renumber() {
    std::vector<std::uint32_t> old_numbers = items_;
    std::iota(items_.begin(), items_.end(), 0);
    return old_numbers;
}

std::span<const std::uint32_t> BoxTree::items_of(Node node) const {
    return part_under<std::uint32_t>(node, items_);
}

}  // namespace plotd
