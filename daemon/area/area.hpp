// Areas in whole numbers, on which the Clipper library works without failing on any rounding.
#pragma once

#include <polyclipping/clipper.hpp>

#include "plotd/drivers/kit/page/polygon.hpp"

namespace plotd {

// Rings that wind once round each point inside, and not at all round the others. Several areas can
// be put in one array, which then stands for their union.
using Area = ClipperLib::Paths;
using AreaRing = ClipperLib::Path;

inline constexpr double area_units_a_mm = 1e5;

// The rings as they are, which may cross. See resolved().
Area rings_of(const Paths& rings);

Area area_of(const Rect& rectangle);

// Each ring as a stroke that ends where it began, and strays no further than `tolerance`.
Paths loops_of(const Area& area, double tolerance, const Budget& budget);

Polygon polygon_of(const Area& area);
Rect bounds_of(const AreaRing& ring);
Rect bounds_of(const Area& area);
std::size_t count_edges(const Area& area);

// Twice its size over the length of its outline, in mm. For a long strip that is its width.
double mean_breadth(const Area& area);

// About how often the edges cross each other, from a sample of them that is always the same. For
// an area with few edges it says 0.
double estimate_crossings(const Area& area);

// How many edges lie on each other along the top or the bottom of a tile, on average. Clipper tries
// to join each of them with each other one.
double edges_along_rim(const Area& area, const Rect& tile);

inline void append(Area& area, Area more) {
    area.insert(area.end(), std::move_iterator(more.begin()), std::move_iterator(more.end()));
}

}  // namespace plotd
