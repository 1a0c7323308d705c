// A character as strokes.
#pragma once

#include <vector>

namespace plotd {

// In the units of the Hershey fonts: x from the glyph's middle, and y up from the baseline.
struct FontPoint {
    double x;
    double y;
};

inline constexpr double capital_height = 21;
inline constexpr double line_height = 34;

struct Glyph {
    double left = 0;
    double right = 0;
    std::vector<std::vector<FontPoint>> strokes;

    double advance() const { return right - left; }
};

}  // namespace plotd
