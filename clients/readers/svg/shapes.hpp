// The geometry of <path> and of the basic shapes.
#pragma once

#include "plotd/clients/readers/svg/length.hpp"
#include "plotd/clients/readers/svg/path.hpp"

namespace plotd::svg {

// Replaces `path` with the element's outline in its user units. It is empty if the shape is.
void read_shape(const LengthAttributes& shape, Path& path);

}  // namespace plotd::svg
