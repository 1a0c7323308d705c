#include "plotd/clients/readers/dxf/colours.hpp"

#include <array>

namespace plotd::dxf {

// From 10 to 249 they go round 24 hues, each in five shades, full and pale.
Colour colour_of_index(int index) {
    constexpr std::array<std::uint32_t, 10> first{0,        0xff0000, 0xffff00, 0x00ff00, 0x00ffff,
                                                  0x0000ff, 0xff00ff, 0,        0x808080, 0xc0c0c0};
    constexpr std::array<std::uint32_t, 6> greys{0x33, 0x5b, 0x84, 0xad, 0xd6, 0xff};
    if (index < 0 || index > 255) {
        return {};
    }
    if (index < 10) {
        return {first.at(static_cast<std::size_t>(index))};
    }
    if (index >= 250) {
        return {greys.at(static_cast<std::size_t>(index - 250)) * 0x010101};
    }
    constexpr std::array shades{255.0, 204.0, 153.0, 127.0, 76.0};
    const int hue = index / 10 - 1;
    Colour colour;
    for (const int offset : {20, 12, 4}) {
        const double turn = (offset + hue) % 24 / 4.0;
        const double fall =
            std::clamp(std::min(turn, 4 - turn), 0.0, 1.0) * (index % 2 == 0 ? 1 : 0.5);
        colour.rgb =
            colour.rgb << 8 | static_cast<std::uint32_t>(
                                  shades.at(static_cast<std::size_t>(index % 10 / 2)) * (1 - fall));
    }
    return colour;
}

}  // namespace plotd::dxf
