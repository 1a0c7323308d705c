// What is left of each segment when the overlaps have been removed.
#pragma once

#include <span>

#include "plotd/drivers/kit/page/bulk.hpp"
#include "plotd/drivers/kit/page/intervals.hpp"

namespace plotd {

// The parts that stay of each segment. They are kept in flat arrays, because freeing millions of
// small ones would hold up a job that is interrupted.
class KeptParts {
public:
    // Segments are added in rising order.
    void add(std::uint32_t segment, const Intervals& parts, const Budget& budget) {
        budget.keep(sizeof(Interval) * parts.size());
        make_room(slot_of_, segment + 1 - slot_of_.size(), budget);
        make_room(parts_, parts.size(), budget);
        slot_of_.resize(segment + 1);
        slot_of_[segment] = static_cast<std::uint32_t>(ends_.size() - 1);
        parts_.insert(parts_.end(), parts.begin(), parts.end());
        ends_.push_back(parts_.size());
    }

    // A segment that was not added stays whole. Valid until the next add().
    std::span<const Interval> of(std::uint32_t segment) const {
        const std::uint32_t slot = segment < slot_of_.size() ? slot_of_[segment] : 0;
        return std::span(parts_).subspan(ends_[slot], ends_[slot + 1] - ends_[slot]);
    }

private:
    std::vector<std::uint32_t> slot_of_;   // slot 0 holds the whole segment
    std::vector<std::size_t> ends_{0, 1};  // of each slot in parts_, after a leading 0
    Intervals parts_{Interval{}};
};

// The cost of subtracting one cover from `parts`: finding it, and shifting the parts after it.
inline std::uint64_t steps_to_take_from(const Intervals& parts) {
    return 6 + parts.size() / 8;
}

// A segment can be paired with hundreds of others, so pairs count towards gathered-vertices. The
// first million pairs are free, which spares small drawings under a low limit.
inline void check_pairs(std::size_t pairs, const Budget& budget) {
    constexpr std::size_t pairs_a_vertex = 4;
    constexpr std::size_t free_pairs = 1'000'000;
    budget.check();
    budget.check_gathered((std::max(pairs, free_pairs) - free_pairs) / pairs_a_vertex,
                          "the search for overlapping lines");
}

}  // namespace plotd
