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
    bool draws_at_least_one = true;  // through the middle of a shape that lies between two lines
};

// Gives the strokes of one set of lines after another. Throws Error, before any line is made, if
// the sets together would pass the limit hatch-lines or gathered-vertices.
Paths hatch(const Polygon& polygon, std::span<const HatchLines> sets, const Budget& budget);

}  // namespace plotd
