#include "plotd/clients/readers/hpgl/encoded.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "plotd/protocol/base/error.hpp"

namespace plotd::hpgl_reader {
namespace {

// Digits come low first, from one range while more follow and from another for the last. The lowest
// bit is the sign.
double take_encoded(std::string_view& text, int bits) {
    const int base = 1 << bits;
    const int last_range = bits == 6 ? 191 : 95;
    std::uint64_t number = 0;
    for (int shift = 0; !text.empty() && shift < 48;) {
        const int byte = static_cast<unsigned char>(text.front()) & (bits == 6 ? 255 : 127);
        text.remove_prefix(1);
        if (byte >= last_range && byte < last_range + base) {
            number |= static_cast<std::uint64_t>(byte - last_range) << shift;
            return static_cast<double>(number >> 1) * (number % 2 == 1 ? -1 : 1);
        }
        if (byte >= 63 && byte < 63 + base) {
            number |= static_cast<std::uint64_t>(byte - 63) << shift;
            shift += bits;
        }
    }
    throw Error("a number in PE has no end");
}

}  // namespace

void decode_polyline(std::string_view text, const std::function<void(double)>& select_pen,
                     const std::function<void(const EncodedMove&)>& move) {
    int bits = 6;
    double scale = 1;
    EncodedMove next{};
    while (!text.empty()) {
        const int flag = static_cast<unsigned char>(text.front()) & 127;
        if (flag >= 63 && flag < 127) {
            next.x = take_encoded(text, bits) * scale;
            next.y = take_encoded(text, bits) * scale;
            move(std::exchange(next, {}));
            continue;
        }
        text.remove_prefix(1);
        next.is_pen_up |= flag == '<';
        next.is_absolute |= flag == '=';
        bits = flag == '7' ? 5 : bits;
        if (flag == ':') {
            select_pen(take_encoded(text, bits));
        } else if (flag == '>') {
            scale = std::exp2(-std::clamp(take_encoded(text, bits), -26.0, 26.0));
        }
    }
}

}  // namespace plotd::hpgl_reader
