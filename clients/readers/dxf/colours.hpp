// The 255 colours that DXF knows by number.
#pragma once

#include "plotd/protocol/geometry/points.hpp"

namespace plotd::dxf {

inline constexpr int by_block = 0;
inline constexpr int by_layer = 256;

// 7 is white on a dark screen and black on paper. It is black here, as is a number out of range.
Colour colour_of_index(int index);

inline Colour true_colour(int rgb) {
    return {static_cast<std::uint32_t>(rgb) & 0xffffff};
}

// Of a transparency, whose top byte is 2 if its low byte gives an opacity.
inline bool is_translucent(int raw) {
    return raw >> 24 == 2 && (raw & 255) != 255;
}

// For a line. White is the ink of a dark screen, so it is drawn black.
inline Colour as_ink(Colour colour) {
    return colour == white ? Colour{} : colour;
}

}  // namespace plotd::dxf
