#include "plotd/drivers/kit/route/tour.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <utility>

#include "plotd/drivers/kit/page/bulk.hpp"

namespace plotd {
namespace {

constexpr double least_gain = 1e-7;
constexpr std::uint64_t steps_an_end = 48;  // each time that its moves are tried

// A move reverses part of the array. Skipping longer reversals keeps the run time near linear.
constexpr std::size_t longest_reversal = 4000;

// With more ends than this, only the better of the two starting tours is improved.
constexpr std::size_t most_ends_tried_twice = 20'000;

double travel_of(const Neighbours& neighbours, const std::vector<PathEnd>& order,
                 const Budget& budget) {
    double travel = 0;
    for (std::size_t i = 1; i < order.size(); i += 2) {
        budget.check();
        travel += neighbours.gap(order[i], order[(i + 1) % order.size()]);
    }
    return travel;
}

class Tour {
public:
    Tour(const Neighbours& neighbours, std::vector<PathEnd> order, const Budget& budget)
        : neighbours_(neighbours),
          tally_(budget),
          order_(std::move(order)),
          place_(filled_vector<std::uint32_t>(order_.size(), budget)),
          waiting_(neighbours.by_place().begin(), neighbours.by_place().end()),
          is_waiting_(neighbours.size(), 1) {
        for (std::uint32_t i = 0; i < order_.size(); ++i) {
            budget.check();
            place_[order_[i]] = i;
        }
    }

    std::vector<PathEnd> improved() && {
        while (!waiting_.empty()) {
            tally_.add(steps_an_end);
            const PathEnd end = waiting_.front();
            waiting_.pop_front();
            is_waiting_[end] = 0;
            shorten_jump_at(end);
        }
        return std::move(order_);
    }

private:
    double gap(PathEnd a, PathEnd b) const { return neighbours_.gap(a, b); }

    std::size_t wrapped(std::size_t place) const {
        return place >= order_.size() ? place - order_.size() : place;
    }

    // The end to which a jump connects `end`.
    PathEnd across(PathEnd end) const {
        return order_[wrapped(place_[end] + (place_[end] % 2 == 1 ? 1 : order_.size() - 1))];
    }

    // How many places `end` comes after `start`, going first through the path of `start`. The count
    // is odd if `end` is an exit in that direction.
    std::size_t steps(PathEnd start, PathEnd end) const {
        const bool is_forwards = place_[start] % 2 == 0;
        return wrapped(order_.size() + place_[is_forwards ? end : start] -
                       place_[is_forwards ? start : end]);
    }

    bool is_within_reach(std::size_t count) const {
        return std::min(count, order_.size() - count) <= longest_reversal;
    }

    // Tries the jump a–c in place of a–b. That frees d, the partner of c, which is then joined
    // either to b or to a third end.
    void shorten_jump_at(PathEnd a) {
        const PathEnd b = across(a);
        const double old_gap = gap(a, b);
        for (const auto [c, rough_gap] : neighbours_.of(a)) {
            if (rough_gap * (1 + 1e-6) >= old_gap) {
                return;
            }
            if (!is_within_reach(steps(a, c))) {
                continue;
            }
            const PathEnd d = across(c);
            const double gain = old_gap - gap(a, c) + gap(c, d);
            if (steps(a, c) % 2 == 0 && gain - gap(d, b) > least_gain) {
                return link(a, c);
            }
            if (close_through_third(a, c, gain)) {
                return;
            }
        }
    }

    // Closes the tour with the jumps d–e and f–b. This moves a run of paths of any length, and
    // may reverse it.
    bool close_through_third(PathEnd a, PathEnd c, double gain) {
        const PathEnd b = across(a);
        const PathEnd d = across(c);
        const std::size_t to_c = steps(a, c);
        for (const auto [e, rough_gap] : neighbours_.of(d)) {
            if (rough_gap >= gain) {
                break;
            }
            const PathEnd f = across(e);
            const std::size_t to_e = steps(a, e);
            if (e == a || e == b || e == c || !is_within_reach(to_e) ||
                gain - gap(d, e) + gap(e, f) - gap(f, b) <= least_gain) {
                continue;
            }
            if (to_c % 2 == 0 && (to_e % 2 == 1) == (to_e < to_c)) {
                link(a, c);
                link(d, e);
                return true;
            }
            if (to_c % 2 == 1 && to_e < to_c) {  // a–c closes a ring, which must be opened at e
                link(a, to_e % 2 == 0 ? e : f);
                link(a, c);
                if (to_e % 2 == 1) {
                    link(b, f);
                }
                return true;
            }
        }
        return false;
    }

    // The 2-opt move: puts a jump between two entries or two exits, and one between their partners.
    void link(PathEnd a, PathEnd c) {
        for (const PathEnd end : {a, c, across(a), across(c)}) {
            if (end < neighbours_.size() && std::exchange(is_waiting_[end], 1) == 0) {
                waiting_.push_back(end);
            }
        }
        std::size_t first = wrapped(place_[a] + place_[a] % 2);
        std::size_t end = wrapped(place_[c] + place_[c] % 2);
        if (2 * wrapped(order_.size() + end - first) > order_.size()) {
            std::swap(first, end);
        }
        std::size_t pairs = wrapped(order_.size() + end - first) / 2;
        tally_.add(pairs / 2);
        for (; pairs > 0; --pairs) {
            end = (end == 0 ? order_.size() : end) - 1;
            std::swap(order_[first], order_[end]);
            place_[order_[first]] = static_cast<std::uint32_t>(first);
            place_[order_[end]] = static_cast<std::uint32_t>(end);
            first = wrapped(first + 1);
        }
    }

    const Neighbours& neighbours_;
    Tally tally_;
    std::vector<PathEnd> order_;
    std::vector<std::uint32_t> place_;  // of each end in the order
    std::deque<PathEnd> waiting_;       // the ends at which a move may have become possible
    std::vector<char> is_waiting_;
};

}  // namespace

std::vector<std::uint32_t> improve_tour(std::span<const PagePoint> ends, bool returns,
                                        const HopCost& cost, const Budget& budget) {
    const bool is_timed = cost != HopCost{};
    const bool is_large = ends.size() > most_ends_tried_twice;
    Neighbours neighbours(ends, budget);
    std::vector<PathEnd> given(ends.size() + (returns ? 0 : 2));
    std::iota(given.begin(), given.end(), 0);
    const std::vector<PathEnd> paired = tour_by_pairing(neighbours, given.size(), budget);

    // The moves shorten a nearest-neighbour tour by about a sixth, and the paired tour by less. So
    // the paired tour is the better start only if it is clearly shorter.
    const bool paired_is_better =
        travel_of(neighbours, paired, budget) < 0.87 * travel_of(neighbours, given, budget);
    if (is_timed && is_large) {
        neighbours.use_cost(cost, budget);
    }
    std::vector<PathEnd> best =
        Tour(neighbours, paired_is_better ? paired : given, budget).improved();
    if (!is_large) {
        std::vector<PathEnd> other =
            Tour(neighbours, paired_is_better ? given : paired, budget).improved();
        if (travel_of(neighbours, other, budget) < travel_of(neighbours, best, budget)) {
            best.swap(other);
        }
    }

    // A machine's cost rises steeply for the shortest jumps, and then slowly. A search that starts
    // with that cost leaves long jumps behind, so it only refines the tour that distance has given.
    // A large tour has used the machine's cost since the pairing, to save a pass.
    if (is_timed && !is_large) {
        neighbours.use_cost(cost, budget);
        best = Tour(neighbours, std::move(best), budget).improved();
    }
    if (!returns) {
        const auto extra =
            std::ranges::find_if(best, [&](PathEnd end) { return end >= ends.size(); });
        std::rotate(best.begin(), extra + 2, best.end());
        best.resize(ends.size());
    }
    return best;
}

}  // namespace plotd
