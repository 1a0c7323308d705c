// Filling, growing and sorting arrays of up to gigabytes, in a way that can be interrupted.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "plotd/protocol/budget.hpp"

namespace plotd {

// The budget is checked each time that this many bytes have been written. An array that is smaller
// is never interrupted.
inline constexpr std::size_t bulk_step_bytes = std::size_t{20} << 20;

// Calls work(first, end) for consecutive parts of an array of `count` items.
template <class Item, class Work>
void in_bulk_steps(std::size_t count, const Budget& budget, Work work) {
    constexpr std::size_t step = bulk_step_bytes / sizeof(Item);
    for (std::size_t first = 0; first < count; first += step) {
        if (first != 0) {
            budget.check();
        }
        work(first, std::min(count, first + step));
    }
}

// Like std::vector<Item>(count, value).
template <class Item>
std::vector<Item> filled_vector(std::size_t count, const Budget& budget, const Item& value = {}) {
    std::vector<Item> items;
    items.reserve(count);
    in_bulk_steps<Item>(count, budget,
                        [&](std::size_t /*first*/, std::size_t end) { items.resize(end, value); });
    return items;
}

// Makes sure that `extra` items can be appended to a vector or a string without moving it.
template <class Array>
void make_room(Array& items, std::size_t extra, const Budget& budget) {
    if (items.size() + extra <= items.capacity()) [[likely]] {
        return;
    }
    Array larger;
    larger.reserve(items.size() + std::max(items.size(), extra));
    in_bulk_steps<typename Array::value_type>(
        items.size(), budget, [&](std::size_t first, std::size_t end) {
            larger.insert(larger.end(), items.data() + first, items.data() + end);
        });
    items = std::move(larger);
}

// Calls algorithm(less), where the algorithm sorts or partitions `count` items. For many items,
// each comparison also checks the budget. The algorithm is the same either way, so ties end up in
// the same order.
template <class Less, class Algorithm>
void with_checked_order(std::size_t count, const Budget& budget, Less less, Algorithm algorithm) {
    constexpr std::size_t most_unchecked = 1U << 18;
    if (count <= most_unchecked) {
        algorithm(less);
        return;
    }
    algorithm([&budget, less](const auto& a, const auto& b) {
        budget.check();
        return less(a, b);
    });
}

template <class Items, class Less = std::less<>>
void checked_sort(Items&& items, const Budget& budget, Less less = {}) {
    with_checked_order(items.size(), budget, less,
                       [&](auto order) { std::sort(items.begin(), items.end(), order); });
}

}  // namespace plotd
