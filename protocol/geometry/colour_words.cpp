#include "plotd/protocol/geometry/colour_words.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

namespace plotd {
namespace {

constexpr std::uint32_t pale_channel = 208;

struct HueName {
    double up_to;  // degrees
    std::string_view name;
};

constexpr auto hue_names = std::to_array<HueName>({
    {14, "red"},
    {44, "orange"},
    {68, "yellow"},
    {165, "green"},
    {190, "turquoise"},
    {255, "blue"},
    {292, "purple"},
    {338, "magenta"},
    {360, "red"},
});

std::string grey_in_words(double lightness) {
    if (lightness < 0.16 || lightness > 0.94) {
        return lightness < 0.5 ? "black" : "white";
    }
    return lightness < 0.35 ? "dark grey" : (lightness > 0.72 ? "light grey" : "grey");
}

}  // namespace

bool look_alike(Colour a, Colour b) {
    return std::ranges::all_of(std::array{16, 8, 0}, [&](int shift) {
        return std::abs(static_cast<int>(a.rgb >> shift & 255) -
                        static_cast<int>(b.rgb >> shift & 255)) <= 5;
    });
}

int squared_distance(Colour a, Colour b) {
    int sum = 0;
    for (const int shift : {0, 8, 16}) {
        const int difference =
            static_cast<int>(a.rgb >> shift & 0xff) - static_cast<int>(b.rgb >> shift & 0xff);
        sum += difference * difference;
    }
    return sum;
}

// CMYK's black comes out as about #231f20.
bool is_same_ink(Colour a, Colour b) {
    const auto is_black = [](Colour colour) { return squared_distance(colour, {}) < 60 * 60; };
    return squared_distance(a, b) <= 8 * 8 || (is_black(a) && is_black(b));
}

bool is_bare(Colour colour, Colour paper) {
    const bool is_pale =
        std::min({paper.rgb >> 16, paper.rgb >> 8 & 255, paper.rgb & 255}) >= pale_channel;
    return look_alike(colour, paper) || (is_pale && look_alike(colour, white));
}

double light_of(double channel) {
    return channel <= 0.04045 ? channel / 12.92 : std::pow((channel + 0.055) / 1.055, 2.4);
}

double luminance_of(Colour colour) {
    const auto light = [&](int shift) { return light_of((colour.rgb >> shift & 255) / 255.0); };
    return 0.2126 * light(16) + 0.7152 * light(8) + 0.0722 * light(0);
}

double contrast_between(Colour a, Colour b) {
    return std::abs(luminance_of(a) - luminance_of(b));
}

std::string colour_in_words(Colour colour) {
    const auto channel = [&](int shift) { return (colour.rgb >> shift & 0xff) / 255.0; };
    const double red = channel(16);
    const double green = channel(8);
    const double blue = channel(0);
    const auto [least, most] = std::minmax({red, green, blue});
    const double chroma = most - least;
    const double lightness = (most + least) / 2;
    if (chroma < 0.14) {
        return grey_in_words(lightness);
    }
    const double sixths = most == red     ? (green - blue) / chroma
                          : most == green ? (blue - red) / chroma + 2
                                          : (red - green) / chroma + 4;
    const double hue = std::fmod(60 * sixths + 360, 360);
    std::string name(std::ranges::lower_bound(hue_names, hue, {}, &HueName::up_to)->name);
    if (name == "orange" && most < 0.72) {
        return "brown";
    }
    if (name == "magenta" && most < 0.65) {
        return "purple";
    }
    if ((name == "red" || name == "magenta") && lightness > 0.68) {
        return "pink";
    }
    return lightness < 0.23 || (lightness < 0.3 && name != "green")
               ? "dark " + name
               : (lightness > 0.7 ? "light " + name : name);
}

}  // namespace plotd
