// Numbers, lengths, paper sizes and colours as people write them, in any locale.
// Each function reads all of its text or throws Error.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "plotd/protocol/geometry.hpp"
#include "plotd/protocol/mesh_commands.hpp"

namespace plotd {

// Refuses NaN and infinity.
double parse_number(std::string_view text);

std::uint64_t parse_whole_number(std::string_view text);

// "12", "1.2cm", "0.5in", "36pt" or "96px", to millimetres.
double parse_length(std::string_view text);

// "100", "10cm/s" or "3000mm/min", to millimetres a second. Above zero.
double parse_speed(std::string_view text);

// "300x200", "11x8.5in", "a4" (upright) or "a4-landscape", within the limits of a page.
Size parse_size(std::string_view text);

// "X,Y,WIDTH,HEIGHT", each a length.
Rect parse_rect(std::string_view text);

// "X,Y,Z"
Vector3 parse_vector(std::string_view text);

MeshStyle parse_mesh_style(std::string_view text);

// "#rrggbb" or "#rgb".
Colour parse_colour(std::string_view text);

std::string to_string(Colour colour);

// What parse_size reads back to the same value.
std::string to_string(Size size);

}  // namespace plotd
