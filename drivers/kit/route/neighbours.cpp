#include "plotd/drivers/kit/route/neighbours.hpp"

#include <array>
#include <future>

#include "plotd/drivers/kit/page/bulk.hpp"
#include "plotd/drivers/kit/spatial/point_tree.hpp"

namespace plotd {
namespace {

constexpr std::size_t neighbours_kept = 7;
constexpr std::size_t fewest_for_a_thread = 5000;

}  // namespace

Neighbours::Neighbours(std::span<const PagePoint> ends, const Budget& budget)
    : ends_(ends),
      kept_(std::min(neighbours_kept, ends.size() - 2)),
      lists_(filled_vector<Near>(ends.size() * kept_, budget)) {
    const PointTree tree(ends, budget);
    by_place_ = tree.indices_by_place();
    const auto find = [&](std::span<const PathEnd> part) {
        std::array<PointTree::Neighbour, neighbours_kept + 2> found{};
        for (const PathEnd end : part) {
            budget.check();
            std::size_t count = 0;
            for (const PointTree::Neighbour& other : tree.nearest(ends[end], found)) {
                if (other.index / 2 != end / 2 && count < kept_) {
                    lists_[end * kept_ + count++] = {
                        other.index, static_cast<float>(std::sqrt(other.squared_distance))};
                }
            }
        }
    };
    const std::size_t half = ends.size() / 2;
    auto other_half =
        std::async(half < fewest_for_a_thread ? std::launch::deferred : std::launch::async, find,
                   std::span(by_place_).first(half));
    find(std::span(by_place_).subspan(half));
    other_half.get();
}

void Neighbours::use_cost(const HopCost& cost, const Budget& budget) {
    cost_ = cost;
    uses_cost_ = true;
    for (Near& near : lists_) {
        budget.check();
        near.gap = static_cast<float>(cost.of(near.gap));
    }
}

}  // namespace plotd
