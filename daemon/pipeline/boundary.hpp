// Finds the edges that a viewer would see of a fill.
#pragma once

#include "plotd/drivers/kit/fill/region.hpp"

namespace plotd {

struct BoundaryOptions {
    bool has_own_edges = true;  // otherwise only those that the clip makes
    Clip frame;  // all that is in view; what clipping has left on its outline is no edge
    bool is_cut_by_frame = false;
};

// An edge is seen where the fill is on one side of it and not on the other. So those that lie
// inside another ring, or another part of a union, are left out.
Paths boundary_of(const Polygon& polygon, const Clip& clip, const BoundaryOptions& options,
                  const Budget& budget);

}  // namespace plotd
