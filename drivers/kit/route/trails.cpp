#include "plotd/drivers/kit/route/trails.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "plotd/drivers/kit/page/bulk.hpp"

namespace plotd {
namespace {

class TrailWalker {
public:
    TrailWalker(std::span<const std::uint32_t> node_of, std::size_t nodes,
                const Straightness& straightness, const Budget& budget)
        : node_of_(node_of),
          straightness_(straightness),
          budget_(budget),
          first_(filled_vector<std::uint32_t>(nodes + 1, budget)),
          unused_(filled_vector<std::uint32_t>(nodes, budget)),
          ends_(filled_vector<EdgeEnd>(node_of.size(), budget)),
          slot_of_(filled_vector<std::uint32_t>(node_of.size(), budget)) {
        for (const std::uint32_t node : node_of) {
            budget.check();
            ++first_[node + 1];
        }
        std::partial_sum(first_.begin(), first_.end(), first_.begin());
        for (EdgeEnd end = 0; end < node_of.size(); ++end) {
            budget.check();
            slot_of_[end] = first_[node_of[end]] + unused_[node_of[end]]++;
            ends_[slot_of_[end]] = end;
        }
    }

    std::uint32_t unused_at(std::uint32_t node) const { return unused_[node]; }

    // Follows unused edges until none is left at the present node. A walk from an odd node ends at
    // another odd node. Any other walk ends where it started.
    void walk(std::uint32_t node, std::vector<EdgeEnd>& trail) {
        for (EdgeEnd end = ends_[first_[node]];; end = straightest_after(end ^ 1)) {
            budget_.check();
            use(end);
            use(end ^ 1);
            trail.push_back(end);
            if (unused_[node_of_[end ^ 1]] == 0) {
                return;
            }
        }
    }

    // Hierholzer's method: wherever a node of the trail still has unused edges, the circuit through
    // them is inserted into the trail.
    std::span<const EdgeEnd> with_circuits(std::span<const EdgeEnd> trail) {
        whole_.clear();
        ahead_.assign(trail.rbegin(), trail.rend());
        while (!ahead_.empty()) {
            budget_.check();
            const std::uint32_t node = node_of_[ahead_.back()];
            if (unused_[node] == 0) {
                whole_.push_back(ahead_.back());
                ahead_.pop_back();
                continue;
            }
            const auto known = static_cast<std::ptrdiff_t>(ahead_.size());
            walk(node, ahead_);
            std::reverse(ahead_.begin() + known, ahead_.end());
        }
        return whole_;
    }

private:
    // Only so many edges are compared, or a node with thousands would take quadratic time.
    static constexpr std::uint32_t most_compared = 8;

    EdgeEnd straightest_after(EdgeEnd arrival) const {
        const std::uint32_t node = node_of_[arrival];
        const auto choices =
            std::span(ends_).subspan(first_[node], std::min(unused_[node], most_compared));
        return *std::ranges::max_element(choices, {},
                                         [&](EdgeEnd end) { return straightness_(arrival, end); });
    }

    void use(EdgeEnd end) {
        const std::uint32_t node = node_of_[end];
        const EdgeEnd last = ends_[first_[node] + --unused_[node]];
        ends_[slot_of_[end]] = last;
        slot_of_[last] = slot_of_[end];
    }

    std::span<const std::uint32_t> node_of_;
    const Straightness& straightness_;
    const Budget& budget_;
    std::vector<std::uint32_t> first_;   // where each node's ends start in ends_
    std::vector<std::uint32_t> unused_;  // how many of a node's ends are unused; those come first
    std::vector<EdgeEnd> ends_;
    std::vector<std::uint32_t> slot_of_;
    std::vector<EdgeEnd> ahead_;
    std::vector<EdgeEnd> whole_;
};

}  // namespace

void walk_trails(std::span<const std::uint32_t> node_of, std::size_t nodes,
                 const Straightness& straightness, const Budget& budget,
                 const std::function<void(std::span<const EdgeEnd>)>& visit) {
    TrailWalker walker(node_of, nodes, straightness, budget);

    // The open trails all come first, so that only circuits are left.
    std::vector<EdgeEnd> open;
    std::vector<std::size_t> bounds{0};
    for (std::uint32_t node = 0; node < nodes; ++node) {
        if (walker.unused_at(node) % 2 == 1) {
            walker.walk(node, open);
            bounds.push_back(open.size());
        }
    }
    for (std::size_t i = 1; i < bounds.size(); ++i) {
        visit(walker.with_circuits(
            std::span(open).subspan(bounds[i - 1], bounds[i] - bounds[i - 1])));
    }
    std::vector<EdgeEnd> circuit;
    for (std::uint32_t node = 0; node < nodes; ++node) {
        if (walker.unused_at(node) != 0) {
            circuit.clear();
            walker.walk(node, circuit);
            visit(walker.with_circuits(circuit));
        }
    }
}

}  // namespace plotd
