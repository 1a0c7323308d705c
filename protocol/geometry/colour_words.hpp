// How colours look: whether two can be told apart, and the words in which one would ask for a pen.
#pragma once

#include <string>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// Within a fiftieth of the range in each channel, so that a viewer shows no edge between them.
bool look_alike(Colour a, Colour b);

// In steps of a channel.
int squared_distance(Colour a, Colour b);

// Whether one pen, or one vinyl, would do for both.
bool is_same_ink(Colour a, Colour b);

// Whether a shape of this colour needs no ink. On any pale paper, white needs none either.
bool is_bare(Colour colour, Colour paper);

// The light that a channel of sRGB stands for, and that of a whole colour. All are from 0 to 1.
double light_of(double channel);
double luminance_of(Colour colour);

// How far their light differs, from 0 to 1.
double contrast_between(Colour a, Colour b);

// What is left of a line beneath a fill that is this opaque can hardly be seen.
inline constexpr double least_hiding_opacity = 0.95;

// Such as "black", "orange" or "dark blue".
std::string colour_in_words(Colour colour);

}  // namespace plotd
