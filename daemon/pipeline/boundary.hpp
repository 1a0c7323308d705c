// Finds the edges that a viewer would see of a fill.
#pragma once

#include "plotd/drivers/kit/fill/region.hpp"

namespace plotd {

struct BoundaryOptions {
    bool has_own_edges = true;  // if false, only the edges that the clip makes

    // All that is in view. Edges that clipping has made along its outline are not drawn.
    Clip frame;
    bool is_cut_by_frame = false;
};

// An edge is seen where the fill is on one side of it and not on the other. So an edge that lies
// inside another ring, or inside another part of a union, is left out.
Paths boundary_of(const Polygon& polygon, const Clip& clip, const BoundaryOptions& options,
                  const Budget& budget);

}  // namespace plotd
