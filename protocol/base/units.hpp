// Numbers, lengths and speeds as people write them, in any locale.
// Each function reads all of its text or throws Error.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace plotd {

inline constexpr double min_speed = 0.001;  // mm/s

// Refuses NaN and infinity.
double parse_number(std::string_view text);

std::uint64_t parse_whole_number(std::string_view text);

// "12", "1.2cm", "0.5in", "36pt" or "96px", to millimetres.
double parse_length(std::string_view text);

// "100", "10cm/s" or "3000mm/min", to millimetres a second. Above zero.
double parse_speed(std::string_view text);

// "300x200" or "11x8.5in", in lower case. For other text it returns nothing, and does not throw.
std::optional<std::array<double, 2>> read_dimensions(std::string_view text);

}  // namespace plotd
