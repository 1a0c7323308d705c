// Clipping in rational arithmetic, for the rare shape whose corners are too remote for doubles.
#pragma once

#include "plotd/daemon/clip/clip_space.hpp"
#include "plotd/daemon/clip/polygon_clipper.hpp"
#include "plotd/protocol/geometry/matrix.hpp"

namespace plotd {

// A client's point with the matrix that takes it to clip space.
struct SourcePoint {
    Point point;
    Matrix to_clip;
};

struct RemoteCorner {
    std::size_t index;
    SourcePoint source;
};

// Clips rings in which some corners are remote. `remote` lists those corners by rising index, and
// their sources are used in place of the rounded coordinates.
void clip_exactly(Rings& rings, std::span<const RemoteCorner> remote, Planes planes,
                  const Budget& budget);

}  // namespace plotd
