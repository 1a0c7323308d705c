// A tour from the shortest pairing of ends.
#include "plotd/drivers/kit/route/tour.hpp"

#include <array>
#include <deque>
#include <utility>

#include "plotd/drivers/kit/page/bulk.hpp"

namespace plotd {
namespace {

// How many neighbours a chain of exchanges tries at each step. The thorough search saves another
// few per cent of the travel, and takes several times as long.
using Breadths = std::array<std::size_t, 12>;
constexpr Breadths thorough{7, 6, 4, 3, 2, 2, 2, 1, 1, 1, 1, 1};
constexpr Breadths quick{4, 2, 1, 1, 1, 1};
constexpr std::size_t most_ends_searched_thoroughly = 30'000;
constexpr double least_pairing_gain = 1e-4;

class Pairing {
public:
    Pairing(const Neighbours& neighbours, std::size_t count, const Budget& budget)
        : neighbours_(neighbours),
          budget_(budget),
          breadths_(count <= most_ends_searched_thoroughly ? thorough : quick),
          jumps_(filled_vector<Neighbours::Near>(count, budget)),
          is_waiting_(count, 1) {
        for (PathEnd exit = 1; exit < count; exit += 2) {
            budget_.check();
            pair(exit, static_cast<PathEnd>((exit + 1) % count));
        }
    }

    void improve() {
        waiting_.assign(neighbours_.by_place().begin(), neighbours_.by_place().end());
        for (; !waiting_.empty(); waiting_.pop_front()) {
            budget_.check();
            const PathEnd end = waiting_.front();
            is_waiting_[end] = 0;
            chain_[0] = jumps_[end].end;
            chain_[1] = end;
            extend_chain(1, jumps_[end].gap);
        }
    }

    // Joins the rings, with the cheapest splices first. The jumps of the original tour are among
    // the candidates, which guarantees that a single ring is left.
    void splice_rings() {
        find_rings();
        const auto cost_of = [&](PathEnd a, PathEnd c) {
            return static_cast<float>(neighbours_.gap(a, c) +
                                      neighbours_.gap(jumps_[a].end, jumps_[c].end) -
                                      jumps_[a].gap - jumps_[c].gap);
        };
        std::vector<std::tuple<float, PathEnd, PathEnd>> splices;
        for (PathEnd a = 0; a < jumps_.size(); ++a) {
            budget_.check();
            make_room(splices, 5, budget_);
            const auto offer = [&](PathEnd c) {
                if (ring_of_[a / 2] != ring_of_[c / 2]) {
                    splices.emplace_back(cost_of(a, c), a, c);
                }
            };
            offer(static_cast<PathEnd>((a + 1) % jumps_.size()));
            for (const Neighbours::Near& near :
                 neighbours_.of(a).first(std::min<std::size_t>(4, neighbours_.of(a).size()))) {
                offer(near.end);
            }
        }
        checked_sort(splices, budget_);
        for (const auto& [cost, a, c] : splices) {
            budget_.check();
            if (const std::uint32_t ring = root_of(a / 2); ring != root_of(c / 2)) {
                ring_of_[ring] = root_of(c / 2);
                pair(PathEnd{jumps_[a].end}, PathEnd{jumps_[c].end});
                pair(a, c);
            }
        }
    }

    std::vector<PathEnd> order() const {
        std::vector<PathEnd> order;
        order.reserve(jumps_.size());
        for (PathEnd entry = 0; order.size() < jumps_.size(); entry = jumps_[entry ^ 1].end) {
            budget_.check();
            order.insert(order.end(), {entry, entry ^ 1});
        }
        return order;
    }

private:
    void pair(PathEnd a, PathEnd b) {
        const auto gap = static_cast<float>(neighbours_.gap(a, b));
        jumps_[a] = {b, gap};
        jumps_[b] = {a, gap};
    }

    // `chain_` holds the ends of the `jumps` jumps that have been given up, which saved `gain`. The
    // last end takes a new partner, and that frees the partner's old partner. The search goes on
    // from the freed end, until pairing it with the chain's first end shortens the travel.
    bool extend_chain(std::size_t jumps, double gain) {
        const PathEnd* const used = chain_.data() + 2 * jumps;
        std::size_t tries = breadths_[jumps - 1];
        for (const Neighbours::Near& near : neighbours_.of(used[-1])) {
            if (near.gap >= gain || tries == 0) {
                break;
            }
            if (std::find(chain_.cbegin(), used, near.end) != used) {
                continue;
            }
            --tries;
            const Neighbours::Near freed = jumps_[near.end];
            chain_[2 * jumps] = near.end;
            chain_[2 * jumps + 1] = freed.end;
            const double further = gain - near.gap + freed.gap;
            if (freed.end / 2 != chain_[0] / 2 &&
                further * (1 - 1e-5) - neighbours_.gap(freed.end, chain_[0]) > least_pairing_gain) {
                take_chain(2 * jumps + 2);
                return true;
            }
            if (jumps < breadths_.size() && breadths_[jumps] > 0 &&
                extend_chain(jumps + 1, further)) {
                return true;
            }
        }
        return false;
    }

    void take_chain(std::size_t length) {
        for (std::size_t i = 0; i < length; ++i) {
            if (i % 2 == 1) {
                pair(chain_[i], chain_[(i + 1) % length]);
            }
            if (std::exchange(is_waiting_[chain_[i]], 1) == 0) {
                waiting_.push_back(chain_[i]);
            }
        }
    }

    void find_rings() {
        constexpr std::uint32_t unseen = ~0U;
        ring_of_.assign(jumps_.size() / 2, unseen);
        for (std::uint32_t path = 0; path < ring_of_.size(); ++path) {
            for (PathEnd entry = 2 * path; ring_of_[entry / 2] == unseen;
                 entry = jumps_[entry ^ 1].end) {
                budget_.check();
                ring_of_[entry / 2] = path;
            }
        }
    }

    std::uint32_t root_of(std::uint32_t path) {
        while (ring_of_[path] != path) {
            path = ring_of_[path] = ring_of_[ring_of_[path]];
        }
        return path;
    }

    const Neighbours& neighbours_;
    const Budget& budget_;
    Breadths breadths_;
    std::vector<Neighbours::Near> jumps_;  // from each end
    std::array<PathEnd, 2 * thorough.size() + 2> chain_{};
    std::deque<PathEnd> waiting_;
    std::vector<char> is_waiting_;
    std::vector<std::uint32_t> ring_of_;  // a union–find forest of the paths
};

}  // namespace

std::vector<PathEnd> tour_by_pairing(const Neighbours& neighbours, std::size_t count,
                                     const Budget& budget) {
    Pairing pairing(neighbours, count, budget);
    pairing.improve();
    pairing.splice_rings();
    return pairing.order();
}

}  // namespace plotd
