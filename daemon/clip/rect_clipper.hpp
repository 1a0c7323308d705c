// Clips strokes that are already on the page to a rectangle, such as a crop.
#pragma once

#include "plotd/daemon/clip/homogeneous.hpp"

namespace plotd {

class RectClipper {
public:
    // An area that is empty lets nothing through.
    explicit RectClipper(const Rect& area) : view_{Viewport(area), Planes::sides} {}

    // Valid until the next call.
    Strokes clip(const Strokes& strokes);

    std::uint64_t clipped_segments() const { return visible_.clipped; }

private:
    View view_;
    HomogeneousClipper clipper_;
    StrokeBuffer visible_;
};

}  // namespace plotd
