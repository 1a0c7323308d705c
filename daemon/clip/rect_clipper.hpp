// Clips strokes that are already on the page to a rectangle: a crop, or a device's reach.
#pragma once

#include "plotd/daemon/clip/homogeneous.hpp"

namespace plotd {

// "3.2 mm of 4 segments lie beyond its reach and were cut"
std::string cut_warning(double millimetres, std::uint64_t segments);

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
