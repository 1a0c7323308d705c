#include "plotd/daemon/pipeline/textures.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {

void Textures::define(const DefineTexture& command) {
    const std::uint64_t size = std::uint64_t{command.width} * command.height;
    if (command.number < 1 || command.number > max_textures) {
        throw Error(fmt::format("textures are numbered from 1 to the limit of {}, not {}",
                                max_textures, command.number));
    }
    if (size == 0 || command.rgb.size() % 3 != 0 ||
        command.first_pixel + command.rgb.size() / 3 > size) {
        throw Error(
            fmt::format("{} bytes from pixel {} on are not whole pixels of a {} × {} texture",
                        command.rgb.size(), command.first_pixel, command.width, command.height));
    }
    Texture& texture = textures_[command.number];
    if (texture.width != command.width || texture.height != command.height) {
        pixels_ -= texture.pixels.size();
        if (size > max_texture_pixels - pixels_) {
            throw Error(
                fmt::format("the job's textures pass the limit of {} pixels", max_texture_pixels));
        }
        pixels_ += size;
        texture = {command.width, command.height, std::vector<Colour>(size)};
    }
    for (std::size_t i = 0; i < command.rgb.size(); ++i) {
        std::uint32_t& rgb = texture.pixels[command.first_pixel + i / 3].rgb;
        const std::size_t shift = 16 - i % 3 * 8;
        const std::uint32_t channel = static_cast<unsigned char>(command.rgb[i]);
        texture.sums[i % 3] += std::uint64_t{channel} - (rgb >> shift & 255);
        rgb = (rgb & ~(255U << shift)) | channel << shift;
    }
}

const Texture* Textures::find(std::uint32_t number) const {
    const auto found = textures_.find(number);
    if (number != 0 && found == textures_.end()) {
        throw Error(fmt::format("texture {} has not been defined", number));
    }
    return number == 0 ? nullptr : &found->second;
}

}  // namespace plotd
