// Joins the rings and the short lines that fill an island, so that the pen seldom lifts.
#pragma once

#include <functional>

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

struct Linking {
    double reach = 0;            // the longest link
    double longest_retrace = 0;  // a line up to this long is drawn out and back, to save a lift
    bool joins_rings = false;    // otherwise only the lines are joined to them
    std::function<bool(PagePoint, PagePoint)> allows;  // a link from one point to the other
};

// The rings are loops, with the outer ones first. Each leads on to its neighbour, as in a spiral.
// A side branch is drawn as a detour, which comes back along its own links.
Paths linked(const Paths& rings, const Paths& lines, const Linking& linking, const Budget& budget);

}  // namespace plotd
