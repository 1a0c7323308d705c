// Gives the marks of a sheet their pens, and draws them.
#pragma once

#include <set>

#include "plotd/clients/readers/dxf/ink.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"
#include "plotd/clients/readers/kit/sketch.hpp"

namespace plotd::dxf {

struct Painting {
    Rect extent = Rect::none();
    bool has_fills = false;
    bool hides = false;  // some area may lie on something else
    bool lacks_pens = false;
};

// If each layer has one colour, the layers are the pens. Otherwise the colours are. `layers` are
// all that have ink, and those that are not `chosen` count only for the layout.
Painting paint(std::deque<Mark> marks, std::span<const Layer* const> layers,
               const std::set<const Layer*>& chosen, const ReadOptions& options, Sketch& sketch);

}  // namespace plotd::dxf
