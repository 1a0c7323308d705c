// How colours look: whether two can be told apart, and the words in which one would ask for a pen.
#pragma once

#include <string>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// Within a fiftieth of the range in each channel, so that a viewer shows no edge between them.
bool look_alike(Colour a, Colour b);

// Whether a shape of this colour needs no ink. On any pale paper, white needs none either.
bool is_bare(Colour colour, Colour paper);

// Such as "black", "orange" or "dark blue".
std::string colour_in_words(Colour colour);

}  // namespace plotd
