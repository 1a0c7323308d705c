// The places at which paths meet.
#pragma once

#include <bit>
#include <cstdint>

#include "plotd/drivers/kit/page/bulk.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// Numbers places, giving the same number to points that nearly coincide.
class Junctions {
public:
    Junctions(std::size_t most, double tolerance, const Budget& budget)
        : tolerance_(tolerance),
          cells_a_mm_(1 / std::max(16 * tolerance, 1e-4)),
          heads_(filled_vector(std::bit_ceil(2 * most + 1), budget, none)) {
        places_.reserve(most);
    }

    std::size_t size() const { return places_.size(); }

    // Starts loading the memory that at(p) will need. A large table does not fit in the cache.
    void prefetch(PagePoint p) { __builtin_prefetch(&head(cell(p.x), cell(p.y))); }

    std::uint32_t at(PagePoint p) {
        const std::int64_t last_x = cell(p.x + tolerance_);
        const std::int64_t last_y = cell(p.y + tolerance_);
        for (std::int64_t x = cell(p.x - tolerance_); x <= last_x; ++x) {
            for (std::int64_t y = cell(p.y - tolerance_); y <= last_y; ++y) {
                for (std::uint32_t i = head(x, y); i != none; i = places_[i].next) {
                    if (squared_distance(places_[i].point, p) <= tolerance_ * tolerance_) {
                        return i;
                    }
                }
            }
        }
        std::uint32_t& first = head(cell(p.x), cell(p.y));
        places_.push_back({p, first});
        return first = static_cast<std::uint32_t>(places_.size() - 1);
    }

private:
    static constexpr std::uint32_t none = ~0U;

    struct Place {
        PagePoint point;
        std::uint32_t next;
    };

    // The grid is shifted so that round numbers do not fall on its lines.
    std::int64_t cell(double mm) const {
        return static_cast<std::int64_t>(mm * cells_a_mm_ + 0.4142);
    }

    std::uint32_t& head(std::int64_t x, std::int64_t y) {
        const auto hash =
            (static_cast<std::uint64_t>(x) * 0x9e3779b97f4a7c15 ^ static_cast<std::uint64_t>(y)) *
            0xd6e8feb86659fd93;
        return heads_[hash >> 32 & (heads_.size() - 1)];
    }

    double tolerance_;
    double cells_a_mm_;
    std::vector<std::uint32_t> heads_;
    std::vector<Place> places_;
};

}  // namespace plotd
