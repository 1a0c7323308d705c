// The shapes that CSS can give as a clip path: circle, ellipse, inset, polygon and path.
#pragma once

#include "plotd/clients/readers/svg/figure.hpp"
#include "plotd/clients/readers/svg/length.hpp"

namespace plotd::svg {

// In user units. `box` is the bounds of what is clipped. Nothing if the text cannot be read.
std::optional<ClipPath::Part> read_css_shape(std::string_view text, Rect box, LengthBasis basis);

}  // namespace plotd::svg
