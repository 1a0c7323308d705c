// The geometry of <path> and of the basic shapes, as elements and in CSS.
#pragma once

#include "plotd/clients/readers/svg/figure.hpp"
#include "plotd/clients/readers/svg/length.hpp"

namespace plotd::svg {

// Replaces `path` with the element's outline in its user units. It is empty if the shape is.
void read_shape(const LengthAttributes& shape, Path& path);

// Such as "circle(40%)", in user units. `box` is the bounds of what is clipped. Nothing if the text
// cannot be read.
std::optional<ClipPath::Part> read_css_shape(std::string_view text, Rect box, LengthBasis basis);

}  // namespace plotd::svg
