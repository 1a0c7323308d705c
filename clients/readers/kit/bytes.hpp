// Takes little-endian numbers off the start of binary data.
#pragma once

#include <bit>
#include <cstdint>
#include <string_view>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

struct CutShort : Error {
    CutShort() : Error("the file is cut short") {}
};

// Each call throws CutShort if there are too few bytes.
struct Bytes {
    std::string_view rest;

    std::string_view take(std::uint64_t count) {
        if (count > rest.size()) {
            throw CutShort();
        }
        const std::string_view taken = rest.substr(0, static_cast<std::size_t>(count));
        rest.remove_prefix(taken.size());
        return taken;
    }

    std::uint64_t whole(std::size_t size) {
        const std::string_view bytes = take(size);
        std::uint64_t value = 0;
        for (std::size_t i = 0; i < size; ++i) {
            value |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << (8 * i);
        }
        return value;
    }

    std::int32_t integer() { return static_cast<std::int32_t>(whole(4)); }
    double real() { return std::bit_cast<double>(whole(8)); }
    Vector3 vector() { return {real(), real(), real()}; }
};

}  // namespace plotd
