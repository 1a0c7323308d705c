// Splits a large task on areas into small tiles, and sews the results together.
//
// Clipper's time grows with the square of a large input, and a call cannot be interrupted. On tiles
// its time grows with the input, and each call is short.
#pragma once

#include <functional>
#include <map>

#include "plotd/daemon/area/area.hpp"

namespace plotd {

// What lies beneath layers that let less than this through makes no difference.
inline constexpr double least_clearness = 0.02;

struct Layer {
    std::uint32_t number = 0;  // for the caller
    Area area;
    bool hides = false;  // where it covers a whole tile, the layers before it are dropped
    FillRule rule = FillRule::nonzero;
    double opacity = 0;  // at least this, if it does not hide
};

// Areas that are told apart by numbers of the caller's choice.
using AreaParts = std::map<std::uint32_t, Area>;

using TileTask = std::function<AreaParts(std::vector<Layer>& layers)>;

// The task's result at a point may depend only on the layers within `reach` millimetres of it. Two
// threads may run the task at once.
AreaParts by_tiles(std::vector<Layer> layers, double reach, const Budget& budget,
                   const TileTask& task);

// What of the rings lies within the rectangle. They may run to and fro along its sides.
Area cropped(const Area& area, const Rect& window);

}  // namespace plotd
