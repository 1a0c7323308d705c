// Fast, short decimal numbers for the formats that are text.
#pragma once

#include <array>
#include <charconv>
#include <cstdint>
#include <string>

namespace plotd {

// Rounds halves away from zero, as llround does, without the call.
inline std::int64_t nearest_whole(double value) {
    return static_cast<std::int64_t>(value + (value < 0 ? -0.5 : 0.5));
}

inline constexpr std::size_t longest_decimal = 24;

// Writes count / 1000 without trailing zeros, and gives the end.
inline char* write_thousandths(char* out, std::int64_t count) {
    if (count < 0) {
        *out++ = '-';
        count = -count;
    }
    out = std::to_chars(out, out + longest_decimal - 5, count / 1000).ptr;
    const auto fraction = static_cast<unsigned>(count % 1000);
    out[0] = '.';
    out[1] = static_cast<char>('0' + fraction / 100);
    out[2] = static_cast<char>('0' + fraction / 10 % 10);
    out[3] = static_cast<char>('0' + fraction % 10);
    return out + (fraction % 10 != 0) + (fraction % 100 != 0) + (fraction != 0 ? 2 : 0);
}

inline std::string thousandths(std::int64_t count) {
    std::array<char, longest_decimal> digits{};
    return {digits.data(), write_thousandths(digits.data(), count)};
}

// To three decimal places: a micrometre, where the value is in millimetres.
inline std::string decimal(double value) {
    return thousandths(nearest_whole(value * 1000));
}

}  // namespace plotd
