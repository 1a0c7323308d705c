#include "plotd/drivers/route/tour.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <numeric>

#include <utility>
#include "plotd/drivers/route/point_tree.hpp"

namespace plotd {
namespace {

using TourEnd = std::uint32_t;

constexpr std::size_t neighbours_kept = 7;
constexpr double least_gain = 1e-7;

// A move turns part of the array round. Leaving out the long ones keeps the whole near linear.
constexpr std::size_t longest_reversal = 4000;

class Tour {
public:
    // An open tour is a round one through a further path, which is next to everything.
    Tour(std::span<const PagePoint> ends, bool returns)
        : ends_(ends), order_(ends.size() + (returns ? 0 : 2)), is_waiting_(ends.size(), 1) {
        std::iota(order_.begin(), order_.end(), 0);
        place_ = order_;
        waiting_.assign(order_.begin(), order_.begin() + static_cast<std::ptrdiff_t>(ends.size()));
        find_neighbours();
    }

    void improve() {
        while (!waiting_.empty()) {
            const TourEnd end = waiting_.front();
            waiting_.pop_front();
            is_waiting_[end] = 0;
            shorten_jump_at(end);
        }
    }

    std::vector<TourEnd> take_order() {
        if (order_.size() > ends_.size()) {
            const std::size_t after = (place_[ends_.size()] | 1) + 1;
            std::rotate(order_.begin(), order_.begin() + static_cast<std::ptrdiff_t>(after),
                        order_.end());
            order_.resize(ends_.size());
        }
        return std::move(order_);
    }

private:
    void find_neighbours() {
        const PointTree tree(ends_);
        std::array<PointTree::Neighbour, neighbours_kept + 2> found{};
        kept_ = std::min(neighbours_kept, ends_.size() - 2);
        neighbours_.reserve(ends_.size() * kept_);
        for (TourEnd end = 0; end < ends_.size(); ++end) {
            for (const PointTree::Neighbour& other : tree.nearest(ends_[end], found)) {
                if (other.index / 2 != end / 2 && neighbours_.size() < (end + 1) * kept_) {
                    neighbours_.push_back(other.index);
                }
            }
        }
    }

    std::span<const TourEnd> near(TourEnd end) const {
        return end < ends_.size() ? std::span(neighbours_).subspan(end * kept_, kept_)
                                  : std::span<const TourEnd>();
    }

    double gap(TourEnd a, TourEnd b) const {
        return std::max(a, b) < ends_.size() ? distance(ends_[a], ends_[b]) : 0;
    }

    std::size_t wrapped(std::size_t place) const {
        return place >= order_.size() ? place - order_.size() : place;
    }

    // The end at the other side of its jump.
    TourEnd across(TourEnd end) const {
        return order_[wrapped(place_[end] + (place_[end] % 2 == 1 ? 1 : order_.size() - 1))];
    }

    // How many ends after `start` it comes, going through start's own path first. Odd for an exit.
    std::size_t steps(TourEnd start, TourEnd end) const {
        const bool is_forwards = place_[start] % 2 == 0;
        return wrapped(order_.size() + place_[is_forwards ? end : start] -
                       place_[is_forwards ? start : end]);
    }

    bool is_within_reach(std::size_t count) const {
        return std::min(count, order_.size() - count) <= longest_reversal;
    }

    // Tries the jump a–c in place of a–b, which frees c's partner d to be joined to b or to a
    // third.
    void shorten_jump_at(TourEnd a) {
        const TourEnd b = across(a);
        for (const TourEnd c : near(a)) {
            const double first_gain = gap(a, b) - gap(a, c);
            if (first_gain <= least_gain) {
                return;
            }
            if (!is_within_reach(steps(a, c))) {
                continue;
            }
            const TourEnd d = across(c);
            const double gain = first_gain + gap(c, d);
            if (steps(a, c) % 2 == 0 && gain - gap(d, b) > least_gain) {
                return link(a, c);
            }
            if (close_through_third(a, c, gain)) {
                return;
            }
        }
    }

    // Adds the jumps d–e and f–b. This moves a run of paths of any length, turned or not.
    bool close_through_third(TourEnd a, TourEnd c, double gain) {
        const TourEnd b = across(a);
        const TourEnd d = across(c);
        const std::size_t to_c = steps(a, c);
        for (const TourEnd e : near(d)) {
            if (gap(d, e) >= gain) {
                break;
            }
            const TourEnd f = across(e);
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
    void link(TourEnd a, TourEnd c) {
        for (const TourEnd end : {a, c, across(a), across(c)}) {
            if (end < ends_.size() && std::exchange(is_waiting_[end], 1) == 0) {
                waiting_.push_back(end);
            }
        }
        std::size_t first = wrapped(place_[a] + place_[a] % 2);
        std::size_t end = wrapped(place_[c] + place_[c] % 2);
        if (2 * wrapped(order_.size() + end - first) > order_.size()) {
            std::swap(first, end);
        }
        for (std::size_t pairs = wrapped(order_.size() + end - first) / 2; pairs > 0; --pairs) {
            end = (end == 0 ? order_.size() : end) - 1;
            std::swap(order_[first], order_[end]);
            place_[order_[first]] = static_cast<std::uint32_t>(first);
            place_[order_[end]] = static_cast<std::uint32_t>(end);
            first = wrapped(first + 1);
        }
    }

    std::span<const PagePoint> ends_;
    std::vector<TourEnd> order_;
    std::vector<std::uint32_t> place_;  // of each end in the order
    std::vector<TourEnd> neighbours_;
    std::size_t kept_ = 0;
    std::deque<TourEnd> waiting_;  // the ends at which a move may have become possible
    std::vector<char> is_waiting_;
};

}  // namespace

std::vector<std::uint32_t> improve_tour(std::span<const PagePoint> ends, bool returns) {
    Tour tour(ends, returns);
    tour.improve();
    return tour.take_order();
}

}  // namespace plotd
