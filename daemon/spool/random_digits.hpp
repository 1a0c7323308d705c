// Names and secrets that nobody can guess, and that do not repeat.
#pragma once

#include <unistd.h>

#include <array>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

// 128 bits from the system, as 32 hexadecimal digits.
inline std::string random_digits() {
    std::array<char, 16> bytes{};
    if (::getentropy(bytes.data(), bytes.size()) != 0) {
        throw_system_error("cannot get random numbers");
    }
    return hexadecimal({bytes.data(), bytes.size()});
}

}  // namespace plotd
