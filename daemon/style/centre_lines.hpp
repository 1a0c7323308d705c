// Lines along the middle of the narrow parts of an area.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

// Both take the loops of an Area, which have its inside on their right.

// The lines that cover what a pen leaves bare between these loops and the next, which lie `spacing`
// further in. Such gaps are at sharp corners and along the middle.
Paths lines_in_gaps(const Paths& loops, double pen_width, double spacing, const Budget& budget);

// The centre lines of the parts that are thinner than the pen. The tip of a corner is no such part.
// An island that has no room for the pen at all gets at least a dot.
Paths lines_in_thin_parts(const Paths& loops, double pen_width, bool has_room_for_pen,
                          const Budget& budget);

}  // namespace plotd
