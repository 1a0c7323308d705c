// The ends of paths, each with the nearest ends of other paths.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "plotd/drivers/kit/route/hop_cost.hpp"
#include "plotd/protocol/budget.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// Path i has the ends 2i and 2i + 1.
using PathEnd = std::uint32_t;

// Ends from size() on belong to an extra path, whose distance to every end is 0. A round tour that
// includes the extra path is an open tour through the real paths.
class Neighbours {
public:
    struct Near {
        PathEnd end;
        float gap;
    };

    Neighbours(std::span<const PagePoint> ends, const Budget& budget);

    std::size_t size() const { return ends_.size(); }

    // Nearest first.
    std::span<const Near> of(PathEnd end) const {
        return end < size() ? std::span(lists_).subspan(end * kept_, kept_)
                            : std::span<const Near>();
    }

    [[gnu::always_inline]] double gap(PathEnd a, PathEnd b) const {
        const double length = std::max(a, b) < size() ? distance(ends_[a], ends_[b]) : 0;
        return uses_cost_ ? cost_.of(length) : length;
    }

    // From now on every gap is the cost of that jump, and not its length. Call it only once.
    void use_cost(const HopCost& cost, const Budget& budget);

    // All ends, in an order in which neighbours are also near each other on the page.
    const std::vector<PathEnd>& by_place() const { return by_place_; }

private:
    std::span<const PagePoint> ends_;
    HopCost cost_;
    bool uses_cost_ = false;
    std::size_t kept_;
    std::vector<Near> lists_;
    std::vector<PathEnd> by_place_;
};

}  // namespace plotd
