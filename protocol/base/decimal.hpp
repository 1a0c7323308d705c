// Fast, short decimal numbers for the formats that are text.
#pragma once

#include <array>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <string>

namespace plotd {

// Rounds halves away from zero as llround does, but without the cost of a library call.
inline std::int64_t nearest_whole(double value) {
    return static_cast<std::int64_t>(value + (value < 0 ? -0.5 : 0.5));
}

inline constexpr std::size_t longest_decimal = 24;

// The digits of a number below 1000, with their length as a whole part and as a fraction.
struct ThreeDigits {
    std::array<char, 6> digits;  // padded, so that four can be copied from any of the first three
    std::uint8_t leading_zeros;
    std::uint8_t fraction_length;  // with its point
};

inline constexpr std::array<ThreeDigits, 1000> three_digits = [] {
    std::array<ThreeDigits, 1000> table{};
    for (unsigned n = 0; n < table.size(); ++n) {
        const auto digit = [](unsigned value) { return static_cast<char>('0' + value % 10); };
        table[n] = {{digit(n / 100), digit(n / 10), digit(n)},
                    static_cast<std::uint8_t>((n < 100) + (n < 10)),
                    static_cast<std::uint8_t>((n % 10 != 0) + (n % 100 != 0) + (n != 0 ? 2 : 0))};
    }
    return table;
}();

// Writes count / 1000 without trailing zeros, and returns the end of what was written.
inline char* write_thousandths(char* out, std::int64_t count) {
    if (count < 0) {
        *out++ = '-';
        count = -count;
    }
    const auto size = static_cast<std::uint64_t>(count);
    if (size < 1'000'000) {
        const ThreeDigits& whole = three_digits[size / 1000];
        std::memcpy(out, &whole.digits[whole.leading_zeros], 4);
        out += 3 - whole.leading_zeros;
    } else {
        out = std::to_chars(out, out + longest_decimal - 6, size / 1000).ptr;
    }
    const ThreeDigits& fraction = three_digits[size % 1000];
    *out = '.';
    std::memcpy(out + 1, fraction.digits.data(), 4);
    return out + fraction.fraction_length;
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
