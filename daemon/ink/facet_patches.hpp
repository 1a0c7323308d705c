// Treats the facets under one node of an index as one sheet. A long segment behind a fine mesh then
// meets the outlines of a few sheets, and not each facet that it passes.
#pragma once

#include <map>

#include "plotd/daemon/ink/triangle_store.hpp"
#include "plotd/drivers/kit/spatial/box_tree.hpp"

namespace plotd {

class FacetPatch {
public:
    // The corners' depths are negated. A line is surely hidden from `depth_margin` behind a facet.
    FacetPatch(Polygon outline, std::span<const DeepPoint> corners, double depth_margin,
               const Budget& budget);

    // Subtracts from `parts` what is well inside the outline and behind every facet. Returns false
    // if the probe also has a part inside the outline that may be in front of a facet.
    bool hide(const Probe& probe, const Budget& budget, Intervals& parts);

private:
    Region region_;
    Fence back_;  // round the corners with their depths negated, so its front is their back
    double depth_margin_;
    Intervals inside_;
};

// Makes each patch when it is first asked for.
class FacetPatches {
public:
    static constexpr std::size_t lowest_level = 2;

    // Null if the node's facets share too few edges. Facets that have a clip region are left out.
    FacetPatch* of(BoxTree::Node node, const BoxTree& tree, const TriangleStore& triangles,
                   const Budget& budget);

private:
    std::map<std::pair<std::size_t, std::size_t>, std::unique_ptr<FacetPatch>> patches_;
    std::size_t edges_ = 0;
};

// The part of a probe between two shares of its length.
Probe part_of(const Probe& probe, Interval part);

}  // namespace plotd
