// The bytes of the spool's records: little-endian numbers, and a 64-bit XXH3 checksum.
#pragma once

#include <xxhash.h>

#include <array>
#include <bit>
#include <cstring>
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

// Numbers and plain structs are stored as they lie in memory.
template <class Value>
void append_bytes(std::string& out, const Value& value) {
    static_assert(std::is_trivially_copyable_v<Value>);
    out.append(reinterpret_cast<const char*>(&value), sizeof value);
}

// From the start of `bytes`, which must be long enough.
template <class Value>
Value read_bytes(std::string_view bytes) {
    Value value{};
    std::memcpy(&value, bytes.data(), sizeof value);
    return value;
}

// For bytes that end in their checksum.
inline bool is_intact(std::string_view record) {
    const std::size_t size = record.size() - checksum_bytes;
    return record.size() >= checksum_bytes &&
           checksum_of(record.substr(0, size)) == record.substr(size);
}

}  // namespace plotd
