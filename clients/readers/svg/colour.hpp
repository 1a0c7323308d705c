// Colours in the notations of CSS.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd::svg {

struct CssColour {
    Colour colour;
    double alpha = 1;

    bool is_white() const { return colour.rgb == 0xffffff; }
};

// Red, green and blue, from 0 to 255.
inline std::array<std::uint32_t, 3> channels_of(Colour colour) {
    return {colour.rgb >> 16, colour.rgb >> 8 & 255, colour.rgb & 255};
}

// A colour outside sRGB gives the nearest value of each channel. `current` is what currentColor
// stands for.
std::optional<CssColour> parse_css_colour(std::string_view text, const CssColour& current = {});

struct NamedColour {
    std::string_view name;
    std::uint32_t rgb;
};

std::span<const NamedColour> named_colours();

// `name` is in lower case.
std::optional<Colour> colour_named(std::string_view name);

}  // namespace plotd::svg
