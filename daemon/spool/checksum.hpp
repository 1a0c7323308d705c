// The checksum of the spool's records: XXH3, 64 bits, little-endian.
#pragma once

#include <xxhash.h>

#include <array>
#include <bit>
#include <string>
#include <string_view>

namespace plotd {

inline constexpr std::size_t checksum_bytes = 8;

inline std::string checksum_of(std::string_view bytes) {
    static_assert(std::endian::native == std::endian::little);
    const auto sum =
        std::bit_cast<std::array<char, checksum_bytes>>(XXH3_64bits(bytes.data(), bytes.size()));
    return {sum.data(), sum.size()};
}

// For bytes that end in their checksum.
inline bool is_intact(std::string_view record) {
    const std::size_t size = record.size() - checksum_bytes;
    return record.size() >= checksum_bytes &&
           checksum_of(record.substr(0, size)) == record.substr(size);
}

}  // namespace plotd
