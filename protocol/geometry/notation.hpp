// Paper sizes, rectangles, vectors and colours as people write them.
// Each function reads all of its text or throws Error.
#pragma once

#include <string>
#include <string_view>

#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

inline constexpr double min_page_mm = 0.01;
inline constexpr double max_page_mm = 100'000;

// "300x200", "11x8.5in", "a4" (upright) or "a4-landscape", within the limits of a page.
Size parse_size(std::string_view text);

// "X,Y,WIDTH,HEIGHT", each a length.
Rect parse_rect(std::string_view text);

// "X,Y", each a length.
PagePoint parse_point(std::string_view text);

// "X,Y,Z"
Vector3 parse_vector(std::string_view text);

// "#rrggbb" or "#rgb".
Colour parse_colour(std::string_view text);

std::string to_string(Colour colour);

// Text that parse_size or parse_vector reads back as the same value.
std::string to_string(Size size);
std::string to_string(Vector3 vector);

}  // namespace plotd
