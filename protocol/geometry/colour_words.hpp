// Says a colour in the words in which one would ask for a pen.
#pragma once

#include <string>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// Such as "black", "orange" or "dark blue".
std::string colour_in_words(Colour colour);

}  // namespace plotd
