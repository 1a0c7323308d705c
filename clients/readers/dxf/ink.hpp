// What a sheet of a DXF file shows, once its blocks and patterns are written out.
#pragma once

#include <deque>

#include "plotd/clients/readers/dxf/curves.hpp"
#include "plotd/clients/readers/dxf/document.hpp"
#include "plotd/clients/readers/kit/omissions.hpp"
#include "plotd/clients/readers/svg/figure.hpp"

namespace plotd::dxf {

// What the viewports and clipped blocks around an entity leave of the page.
struct Window {
    svg::Clipping clip;
    Rect bounds;
};

// In millimetres, y down.
struct Mark {
    enum class Kind : std::uint8_t {
        wipe,     // an area that only hides what is beneath
        fill,     // by the even-odd rule
        band,     // of a wide line, which stays filled where it crosses itself
        outline,  // one stroke, which may go on in another
        strokes,  // of text, dashes and patterns
    };

    Path path;
    Rect bounds;  // of its control points, within its window
    const Layer* layer;
    const Window* window;  // null for the whole page
    Colour colour;
    Kind kind;
    bool is_translucent;

    bool is_area() const { return kind < Kind::outline; }
};

// What one layer loses. It counts only if that layer is to be drawn.
struct LayerLosses {
    const Layer* layer;
    Omissions omissions;
};

struct Ink {
    std::deque<Mark> marks;  // in the order in which a viewer draws them
    std::deque<Window> windows;
    std::vector<LayerLosses> losses;
    Omissions remarks;
};

}  // namespace plotd::dxf
