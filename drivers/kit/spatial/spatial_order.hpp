// Orders items so that each node of a packed tree gets items of like place, size and direction.
#pragma once

#include <cstdint>
#include <span>

#include "plotd/drivers/kit/spatial/box.hpp"
#include "plotd/drivers/kit/spatial/fence.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd {

// What the order needs to know of one item. Its spine is the diagonal of its box along which it
// lies, so the spine of a segment is that segment.
struct Footprint {
    Box box;
    float thickness;  // across the spine
    std::uint32_t item : 31;
    bool rises : 1;  // the spine starts at the bottom left, and not at the top left

    static Footprint of(std::span<const DeepPoint> corners, std::size_t item);

    PagePoint start() const { return {box.left, rises ? box.bottom : box.top}; }
    PagePoint end() const { return {box.right, rises ? box.top : box.bottom}; }
    double size() const { return box.width() + box.height(); }
};

// Afterwards each run of `fan` footprints is a group, as is each run of `fan` groups, and so on.
void sort_spatially(std::span<Footprint> footprints, std::size_t fan, const Budget& budget);

}  // namespace plotd
