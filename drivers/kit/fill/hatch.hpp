// Fills a polygon with lines.
#pragma once

#include "plotd/drivers/kit/page/polygon.hpp"

namespace plotd {

// The lines are fixed to the page, so that those of neighbouring shapes meet.
struct HatchLines {
    double angle = 45;
    double spacing = 1;
    double phase = 0.5;  // the share of a spacing by which they miss the page's origin
    bool zigzags = true;
    bool spares_none = true;  // a shape that lies between two lines gets one through its middle
};

// Adds the strokes to `out`. Throws Error, before any work, if there would be more than `limit`
// lines.
void hatch(const Polygon& polygon, const HatchLines& lines, std::size_t limit, Paths& out);

}  // namespace plotd
