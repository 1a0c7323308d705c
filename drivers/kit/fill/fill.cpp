#include "plotd/drivers/kit/fill/fill.hpp"

#include <bit>
#include <cmath>

namespace plotd {

std::array<double, 3> channels_of(Colour colour) {
    return {static_cast<double>(colour.rgb >> 16), static_cast<double>(colour.rgb >> 8 & 255),
            static_cast<double>(colour.rgb & 255)};
}

Colour colour_of(const std::array<double, 3>& channels) {
    Colour colour;
    for (const double channel : channels) {
        colour.rgb = colour.rgb << 8 |
                     static_cast<std::uint32_t>(std::min(255.0, std::max(0.0, channel + 0.5)));
    }
    return colour;
}

Colour Texture::at(double u, double v) const {
    const auto wrapped = [](double coordinate, std::uint32_t size) {
        const double place = (coordinate - std::floor(coordinate)) * size;
        return place < size ? static_cast<std::size_t>(place) : size - 1;
    };
    return pixels[wrapped(v, height) * width + wrapped(u, width)];
}

Colour Fill::tone() const {
    std::array<double, 3> channels = channels_of(paint.texture != nullptr ? white : paint.colour);
    const double inked = std::popcount(paint.pattern) / 64.0;
    for (std::size_t i = 0; i < 3; ++i) {
        if (paint.has_vertex_colours) {
            channels[i] = 0;
            for (const Varyings& vertex : varyings) {
                channels[i] += vertex.attribute(Varyings::red_over_w + i) /
                               static_cast<double>(varyings.size());
            }
        }
        if (paint.texture != nullptr) {
            channels[i] *= static_cast<double>(paint.texture->sums[i]) /
                           static_cast<double>(255 * paint.texture->pixels.size());
        }
        channels[i] = 255 - inked * (255 - channels[i]);
    }
    return colour_of(channels);
}

}  // namespace plotd
