#include "plotd/drivers/kit/spatial/point_tree.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "plotd/drivers/kit/page/bulk.hpp"

namespace plotd {
namespace {

constexpr std::size_t leaf_size = 32;

}  // namespace

struct PointTree::Range {
    std::size_t node;
    std::size_t first;
    std::size_t end;

    bool is_leaf() const { return end - first <= leaf_size; }
    std::size_t middle() const { return (first + end) / 2; }
    Range half(bool upper) const {
        return upper ? Range{2 * node + 1, middle(), end} : Range{2 * node, first, middle()};
    }
};

struct PointTree::Search {
    PagePoint to;
    std::span<Neighbour> found;
    std::size_t count = 0;
    double bound = std::numeric_limits<double>::infinity();

    void add(Neighbour neighbour) {
        count = std::min(count + 1, found.size());
        std::size_t i = count - 1;
        for (; i > 0 && found[i - 1].squared_distance > neighbour.squared_distance; --i) {
            found[i] = found[i - 1];
        }
        found[i] = neighbour;
        bound = count == found.size() ? found.back().squared_distance : bound;
    }
};

struct PointTree::Corridor {
    PagePoint from;
    PagePoint to;
    double reach;
    const Visit& visit;
};

PointTree::PointTree(std::span<const PagePoint> points, const Budget& budget)
    : slot_of_(filled_vector<std::uint32_t>(points.size(), budget)),
      nodes_(2 * std::bit_ceil(points.size() / leaf_size + 1)) {
    entries_.reserve(points.size());
    for (const PagePoint p : points) {
        budget.check();
        entries_.push_back({p, static_cast<std::uint32_t>(entries_.size())});
        bounds_.include(p);
    }
    build({1, 0, entries_.size()}, bounds_, budget);
    for (std::uint32_t slot = 0; slot < entries_.size(); ++slot) {
        budget.check();
        slot_of_[entries_[slot].index] = slot;
    }
}

void PointTree::build(const Range& range, Rect bounds, const Budget& budget) {
    Node& node = nodes_[range.node];
    node.left_over = static_cast<std::uint32_t>(range.end - range.first);
    if (range.is_leaf()) {
        return;
    }
    budget.check();
    node.splits_x = bounds.width() > bounds.height();
    const auto axis = node.splits_x ? &PagePoint::x : &PagePoint::y;
    Entry* const all = entries_.data();
    with_checked_order(
        range.end - range.first, budget,
        [axis](const Entry& a, const Entry& b) { return a.point.*axis < b.point.*axis; },
        [&](auto less) {
            std::nth_element(all + range.first, all + range.middle(), all + range.end, less);
        });
    node.split = all[range.middle()].point.*axis;

    Rect lower = bounds;
    (node.splits_x ? lower.right : lower.bottom) = node.split;
    (node.splits_x ? bounds.left : bounds.top) = node.split;
    build(range.half(false), lower, budget);
    build(range.half(true), bounds, budget);
}

void PointTree::remove(std::uint32_t index) {
    const std::uint32_t slot = slot_of_[index];
    Range range{1, 0, entries_.size()};
    for (; !range.is_leaf(); range = range.half(slot >= range.middle())) {
        --nodes_[range.node].left_over;
    }
    entries_[slot] = entries_[range.first + --nodes_[range.node].left_over];
    slot_of_[entries_[slot].index] = slot;
}

std::span<PointTree::Neighbour> PointTree::nearest(PagePoint to, std::span<Neighbour> found) const {
    Search state{to, found};
    search({1, 0, entries_.size()}, state);
    return found.first(state.count);
}

void PointTree::along(PagePoint from, PagePoint to, double reach, const Visit& visit) const {
    const Rect near = bounds_.grown(reach);
    Interval part;
    part.keep_positive(from.x - near.left, to.x - near.left);
    part.keep_positive(near.right - from.x, near.right - to.x);
    part.keep_positive(from.y - near.top, to.y - near.top);
    part.keep_positive(near.bottom - from.y, near.bottom - to.y);
    if (part.from <= part.to) {
        walk({1, 0, entries_.size()}, {from, to, reach, visit}, part);
    }
}

// `part` is that of the segment which is within reach of the range's cell.
bool PointTree::walk(const Range& range, const Corridor& corridor, Interval part) const {
    const Node& node = nodes_[range.node];
    const auto& [from, to, reach, visit] = corridor;
    if (range.is_leaf()) {
        for (const Entry& entry : std::span(entries_).subspan(range.first, node.left_over)) {
            const PagePoint nearest = nearest_on_segment(entry.point, from, to);
            if (squared_distance(entry.point, nearest) <= reach * reach && !visit(entry.index)) {
                return false;
            }
        }
        return true;
    }
    const auto axis = node.splits_x ? &PagePoint::x : &PagePoint::y;
    for (const double side : {-1, 1}) {
        Interval inside = part;
        inside.keep_positive(side * (from.*axis - node.split) + reach,
                             side * (to.*axis - node.split) + reach);
        if (inside.from <= inside.to && !walk(range.half(side > 0), corridor, inside)) {
            return false;
        }
    }
    return true;
}

std::vector<std::uint32_t> PointTree::indices_by_place() const {
    std::vector<std::uint32_t> indices(entries_.size());
    std::ranges::transform(entries_, indices.begin(), &Entry::index);
    return indices;
}

void PointTree::search(const Range& range, Search& state) const {
    const Node& node = nodes_[range.node];
    if (range.is_leaf()) {
        for (const Entry& entry : std::span(entries_).subspan(range.first, node.left_over)) {
            const double squared = squared_distance(entry.point, state.to);
            if (squared < state.bound) {
                state.add({entry.index, squared});
            }
        }
    } else if (node.left_over != 0) {
        const double beyond = (node.splits_x ? state.to.x : state.to.y) - node.split;
        search(range.half(beyond >= 0), state);
        if (beyond * beyond < state.bound) {
            search(range.half(beyond < 0), state);
        }
    }
}

}  // namespace plotd
