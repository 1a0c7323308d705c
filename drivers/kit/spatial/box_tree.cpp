#include "plotd/drivers/kit/spatial/box_tree.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "plotd/drivers/kit/page/bulk.hpp"

namespace plotd {
namespace {

constexpr std::uint32_t curve_side = 1U << 13;

// Rounds a box's side outwards, with a margin for the tolerances of the tests that follow a search.
float outwards(double value, double sign) {
    return static_cast<float>(
        std::clamp(value + sign * (2e-7 * std::abs(value) + 1e-6), -1e38, 1e38));
}

std::uint32_t hilbert_index(std::uint32_t x, std::uint32_t y) {
    std::uint32_t index = 0;
    for (std::uint32_t bit = curve_side / 2; bit > 0; bit /= 2) {
        const std::uint32_t is_right = (x & bit) != 0 ? 1 : 0;
        const std::uint32_t is_low = (y & bit) != 0 ? 1 : 0;
        index = index << 2 | (3 * is_right ^ is_low);

        // Both top quadrants are turned, and one of them is also mirrored. Masks avoid branches.
        const std::uint32_t turns = is_low - 1;
        const std::uint32_t change = ((x ^ y) & turns) ^ (-is_right & turns);
        x ^= change;
        y ^= change;
    }
    return index;
}

void enlarge(Box& box, const Box& other) {
    box = {std::min(box.left, other.left), std::min(box.top, other.top),
           std::max(box.right, other.right), std::max(box.bottom, other.bottom),
           std::min(box.nearest, other.nearest)};
}

}  // namespace

Box Box::around(const Rect& bounds, double least_depth) {
    return {outwards(bounds.left, -1), outwards(bounds.top, -1), outwards(bounds.right, 1),
            outwards(bounds.bottom, 1), outwards(least_depth, -1)};
}

BoxTree::BoxTree(std::vector<Box> boxes, const Budget& budget) {
    levels_.push_back(std::move(boxes));
    while (levels_.back().size() > fan) {
        std::vector<Box> above;
        above.reserve(levels_.back().size() / fan + 1);
        for (std::size_t i = 0; i < levels_.back().size(); ++i) {
            budget.check();
            i % fan == 0 ? above.push_back(levels_.back()[i])
                         : enlarge(above.back(), levels_.back()[i]);
        }
        levels_.push_back(std::move(above));
    }
}

std::vector<std::uint32_t> BoxTree::spatial_order(std::span<const Box> boxes,
                                                  const Budget& budget) {
    Box all = boxes.empty() ? Box{} : boxes.front();
    for (const Box& box : boxes) {
        enlarge(all, box);
    }
    const double scale =
        (curve_side - 1) / (2.0 * std::max(all.right - all.left, all.bottom - all.top) + 1e-9);
    std::vector<std::uint64_t> keys;
    keys.reserve(boxes.size());
    for (const Box& box : boxes) {
        budget.check();
        const std::uint64_t index = hilbert_index(
            static_cast<std::uint32_t>((double{box.left} + box.right - 2.0 * all.left) * scale),
            static_cast<std::uint32_t>((double{box.top} + box.bottom - 2.0 * all.top) * scale));
        keys.push_back(index << 32 | keys.size());
    }
    checked_sort(keys, budget);
    return {keys.begin(), keys.end()};
}

}  // namespace plotd
