// Colours in the notations of CSS.
#pragma once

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
