#include "plotd/daemon/ink/box_ranks.hpp"

#include <algorithm>
#include <array>

namespace plotd {
namespace {

constexpr std::uint64_t steps_a_node = 2;

// Unlike Rect::contains(), this also works for an inverted box, such as the intersection of boxes
// that do not meet.
bool has_no_side_beyond(const Rect& box, const Rect& area) {
    return box.left >= area.left && box.top >= area.top && box.right <= area.right &&
           box.bottom <= area.bottom;
}

}  // namespace

BoxRanks::BoxRanks(std::span<const Rect> boxes, const Budget& budget) : tally_(budget) {
    budget.keep(std::uint64_t{sizeof(Node)} * boxes.size());
    nodes_.reserve(boxes.size());
    for (const Rect& box : boxes) {
        nodes_.push_back({.own = box, .box = nodes_.size()});
    }
    build(nodes_);
    places_.resize(nodes_.size());
    for (std::size_t place = 0; place < nodes_.size(); ++place) {
        places_[nodes_[place].box] = place;
    }
}

// Splits by the side that varies most.
void BoxRanks::build(std::span<Node> nodes) {
    if (nodes.empty()) {
        return;
    }
    tally_.add(steps_a_node * nodes.size());
    Rect all = nodes.front().own;
    Rect any = all;
    for (const Node& node : nodes) {
        all = all.united(node.own);
        any = any.intersection(node.own);
    }
    constexpr std::array sides{&Rect::left, &Rect::top, &Rect::right, &Rect::bottom};
    const auto side = *std::ranges::max_element(
        sides, {}, [&](auto each) { return std::abs(all.*each - any.*each); });
    const std::size_t middle = nodes.size() / 2;
    std::ranges::nth_element(nodes, nodes.begin() + std::ssize(nodes) / 2, {},
                             [&](const Node& node) { return node.own.*side; });
    nodes[middle].all = all;
    nodes[middle].any = any;
    build(nodes.first(middle));
    build(nodes.subspan(middle + 1));
}

void BoxRanks::raise(std::size_t box, std::size_t rank) {
    Node& own = nodes_[places_[box]];
    own.own_rank = std::max(own.own_rank, rank);
    for (std::span<Node> nodes = nodes_;;) {
        tally_.add(steps_a_node);
        const std::size_t middle = nodes.size() / 2;
        Node& node = nodes[middle];
        node.highest_rank = std::max(node.highest_rank, rank);
        if (&node == &own) {
            return;
        }
        nodes = &own < &node ? nodes.first(middle) : nodes.subspan(middle + 1);
    }
}

std::size_t BoxRanks::highest_within(const Rect& area, std::size_t least) {
    search(nodes_, area, least);
    return least;
}

void BoxRanks::search(std::span<const Node> nodes, const Rect& area, std::size_t& highest) {
    if (nodes.empty()) {
        return;
    }
    tally_.add(steps_a_node);
    const std::size_t middle = nodes.size() / 2;
    const Node& node = nodes[middle];
    if (node.highest_rank <= highest || !has_no_side_beyond(node.any, area)) {
        return;
    }
    if (has_no_side_beyond(node.all, area)) {
        highest = node.highest_rank;
        return;
    }
    if (has_no_side_beyond(node.own, area)) {
        highest = std::max(highest, node.own_rank);
    }
    search(nodes.first(middle), area, highest);
    search(nodes.subspan(middle + 1), area, highest);
}

}  // namespace plotd
