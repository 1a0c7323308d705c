// Where a <pattern>'s tiles lie over a shape.
#pragma once

#include "plotd/clients/readers/svg/affine.hpp"
#include "plotd/clients/readers/svg/length.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd::svg {

struct Tiling {
    const Element* content = nullptr;  // the pattern that has the children
    Affine to_user;                    // from the first tile, whose corner is at 0,0
    Dimensions size;
    Affine to_tile;  // from the content's units
    std::int64_t columns = 0;
    std::int64_t rows = 0;
};

// `box` is the shape's bounds in its user units. Nothing if the numbers overflow.
std::optional<Tiling> tiling_of(const Element& pattern, const Document& document, const Rect& box,
                                const LengthBasis& basis, const Budget& budget, Warnings& warnings);

}  // namespace plotd::svg
