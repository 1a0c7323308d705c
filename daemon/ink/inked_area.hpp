// The strokes that a pen makes of its areas.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

struct InkedArea {
    Pen pen;
    Colour colour;  // in which they are seen, if they are outlined
    Paths strokes;
    bool are_passes = false;  // as in Strokes
};

}  // namespace plotd
