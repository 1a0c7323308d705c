// Where a <pattern>'s tiles lie over a shape.
#pragma once

#include "plotd/clients/readers/svg/affine.hpp"
#include "plotd/clients/readers/svg/length.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd::svg {

inline constexpr double max_pattern_tiles = 250'000;  // in one shape

struct Tiling {
    const Element* content = nullptr;  // the pattern that has the children
    Affine to_user;                    // from the first tile, whose corner is at 0,0
    Dimensions size;
    Affine to_tile;  // from the content's units
    int columns = 0;
    int rows = 0;
};

// `box` is the shape's bounds in its user units. Nothing if it would pass the limit.
std::optional<Tiling> tiling_of(const Element& pattern, const Document& document, const Rect& box,
                                const LengthBasis& basis, Warnings& warnings);

}  // namespace plotd::svg
