// Unions, intersections and offsets of areas. Each spends from the budget, and checks it often.
#pragma once

#include "plotd/daemon/area/area.hpp"

namespace plotd {

// What lies inside any rings by this rule.
Area resolved(Area rings, FillRule rule, const Budget& budget);

Area intersection_of(Area first, Area second, const Budget& budget);

// All that is at least this many millimetres inside, with arcs that stray by `tolerance`. The
// area's rings must not cross.
Area inset(Area area, double distance, double tolerance, const Budget& budget);

// In mm. Rounding leaves cracks and slivers up to this wide where shapes were meant to touch or to
// coincide.
inline constexpr double rounding_crack = 0.005;

// The union of the areas in the array, without such slivers, and without cracks up to this wide.
Area welded(Area areas, double crack, const Budget& budget);

// One call of Clipper, for what fits in a tile.
Area combine_in_tile(ClipperLib::ClipType operation, const Area& subject, const Area& other,
                     const Budget& budget, FillRule rule = FillRule::nonzero);

}  // namespace plotd
