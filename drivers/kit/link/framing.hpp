// The bits that make up one character on a serial line.
#pragma once

namespace plotd {

enum class Parity { none, even, odd };

struct Framing {
    unsigned data_bits = 8;
    Parity parity = Parity::none;

    bool operator==(const Framing&) const = default;
};

}  // namespace plotd
