// The form in which clients send moves and draws.
#pragma once

#include <span>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// A batch of moves and draws. It does not own its numbers, which are valid until their source gives
// the next command.
struct Vertices {
    std::size_t dimensions = 2;            // 2, 3 or 4 numbers a vertex: x y [z [w]]
    std::span<const double> coordinates;   // vertex after vertex
    std::span<const std::uint32_t> moves;  // rising indices of the moves; the others are draws

    std::size_t size() const { return coordinates.size() / dimensions; }

    Point operator[](std::size_t index) const {
        const double* const v = &coordinates[index * dimensions];
        return {v[0], v[1], dimensions > 2 ? v[2] : 0, dimensions > 3 ? v[3] : 1};
    }
};

}  // namespace plotd
