#include "plotd/clients/readers/svg/colour.hpp"

#include <array>
#include <charconv>

#include "plotd/clients/readers/svg/length.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/matrix.hpp"

namespace plotd::svg {
namespace {

// Three channels. Those of sRGB run from 0 to 1.
using Triple = std::array<double, 3>;
using Conversion = std::array<Triple, 3>;

// The conversions are those of CSS Color Level 4. Each gives linear sRGB.
constexpr Conversion from_xyz_d65{{
    {3.2409699, -1.5373832, -0.4986108},
    {-0.9692436, 1.8759675, 0.0415551},
    {0.0556301, -0.2039770, 1.0569715},
}};
constexpr Conversion from_xyz_d50{{
    {3.1341359, -1.6173863, -0.4906619},
    {-0.9787955, 1.9162546, 0.0334427},
    {0.0719554, -0.2289768, 1.4053860},
}};
constexpr Conversion from_linear_p3{{
    {1.2249402, -0.2249402, 0},
    {-0.0420570, 1.0420570, 0},
    {-0.0196376, -0.0786360, 1.0982736},
}};
constexpr Conversion from_cones{{
    {4.0767417, -3.3077116, 0.2309699},
    {-1.2684380, 2.6097574, -0.3413194},
    {-0.0041961, -0.7034186, 1.7076147},
}};

template <class Function>
Triple each(Triple v, Function function) {
    return {function(v[0]), function(v[1]), function(v[2])};
}

Triple convert(const Conversion& rows, Triple v) {
    const auto dot = [&](const Triple& row) {
        return row[0] * v[0] + row[1] * v[1] + row[2] * v[2];
    };
    return {dot(rows[0]), dot(rows[1]), dot(rows[2])};
}

Triple with_gamma(Triple linear) {
    return each(linear, [](double c) {
        return c <= 0.0031308 ? 12.92 * c : 1.055 * std::pow(c, 1 / 2.4) - 0.055;
    });
}

Triple without_gamma(Triple encoded) {
    return each(encoded, [](double c) {
        return c <= 0.04045 ? c / 12.92 : std::pow((c + 0.055) / 1.055, 2.4);
    });
}

Triple from_hsl(Triple v) {
    const double hue = std::fmod(v[0], 360) + 360;
    const double lightness = std::clamp(v[2] / 100, 0.0, 1.0);
    const double reach = std::clamp(v[1] / 100, 0.0, 1.0) * std::min(lightness, 1 - lightness);
    return each({0, 8, 4}, [&](double offset) {
        const double k = std::fmod(offset + hue / 30, 12);
        return lightness - reach * std::clamp(std::min(k - 3, 9 - k), -1.0, 1.0);
    });
}

Triple from_hwb(Triple v) {
    const double total = std::max(100.0, v[1] + v[2]);
    return each(from_hsl({v[0], 100, 50}),
                [&](double c) { return (c * (total - v[1] - v[2]) + v[1]) / total; });
}

Triple from_lab(Triple v) {
    const double y = (v[0] + 16) / 116;
    const Triple xyz = each({y + v[1] / 500, y, y - v[2] / 200}, [](double f) {
        return f > 6.0 / 29 ? f * f * f : (116 * f - 16) * 27 / 24389;
    });
    return with_gamma(convert(from_xyz_d50, {xyz[0] * 0.9642957, xyz[1], xyz[2] * 0.8251046}));
}

Triple from_oklab(Triple v) {
    constexpr Conversion to_cone_roots{{
        {1, 0.3963378, 0.2158038},
        {1, -0.1055613, -0.0638542},
        {1, -0.0894842, -1.2914855},
    }};
    const Triple cones = each(convert(to_cone_roots, v), [](double c) { return c * c * c; });
    return with_gamma(convert(from_cones, cones));
}

Triple from_polar(Triple v) {
    const Direction hue = direction_at(v[2]);
    return {v[0], v[1] * hue.cos, v[1] * hue.sin};
}

struct Notation {
    std::string_view name;  // of the function, or after "color " of the space
    Triple wholes;          // what 100% is in each channel; 0 marks an angle
    Triple (*to_srgb)(Triple);
};

constexpr std::array<Notation, 13> notations{{
    {"rgb", {255, 255, 255}, [](Triple v) { return each(v, [](double c) { return c / 255; }); }},
    {"hsl", {0, 100, 100}, from_hsl},
    {"hwb", {0, 100, 100}, from_hwb},
    {"lab", {100, 125, 125}, from_lab},
    {"lch", {100, 150, 0}, [](Triple v) { return from_lab(from_polar(v)); }},
    {"oklab", {1, 0.4, 0.4}, from_oklab},
    {"oklch", {1, 0.4, 0}, [](Triple v) { return from_oklab(from_polar(v)); }},
    {"color srgb", {1, 1, 1}, [](Triple v) { return v; }},
    {"color srgb-linear", {1, 1, 1}, with_gamma},
    {"color display-p3",
     {1, 1, 1},
     [](Triple v) { return with_gamma(convert(from_linear_p3, without_gamma(v))); }},
    {"color xyz", {1, 1, 1}, [](Triple v) { return with_gamma(convert(from_xyz_d65, v)); }},
    {"color xyz-d65", {1, 1, 1}, [](Triple v) { return with_gamma(convert(from_xyz_d65, v)); }},
    {"color xyz-d50", {1, 1, 1}, [](Triple v) { return with_gamma(convert(from_xyz_d50, v)); }},
}};

std::optional<double> scan_channel(Scanner& in, double whole) {
    in.skip_spaces();
    if (Scanner ahead = in; is_keyword(ahead.word(), "none")) {
        in = ahead;
        return 0;
    }
    return whole == 0 ? scan_angle(in) : scan_number(in, whole);
}

Triple unpacked(Colour colour) {
    const auto [red, green, blue] = channels_of(colour);
    return {red / 255.0, green / 255.0, blue / 255.0};
}

Colour packed(Triple srgb) {
    Colour colour;
    for (const double channel : srgb) {
        const double level = channel > 0 ? std::min(channel, 1.0) : 0;  // NaN gives 0
        colour.rgb = colour.rgb << 8 | static_cast<std::uint32_t>(std::lround(level * 255));
    }
    return colour;
}

std::optional<CssColour> scan_function(Scanner& in, std::string name) {
    if (name == "rgba" || name == "hsla") {
        name.pop_back();
    } else if (name == "color") {
        in.skip_spaces();
        name += ' ' + lowercase(in.word());
    }
    const auto notation = std::ranges::find(notations, name, &Notation::name);
    if (notation == notations.end()) {
        return std::nullopt;
    }
    Triple channels{};
    for (std::size_t i = 0; i < channels.size(); ++i) {
        const std::optional<double> channel = scan_channel(in, notation->wholes[i]);
        if (!channel) {
            return std::nullopt;
        }
        channels[i] = *channel;
        in.skip_separator();
    }
    in.take('/');
    const std::optional<double> alpha = in.peek() == ')' ? 1 : scan_channel(in, 1);
    in.skip_spaces();
    if (!alpha || !in.take(')')) {
        return std::nullopt;
    }
    return CssColour{packed(notation->to_srgb(channels)), std::clamp(*alpha, 0.0, 1.0)};
}

std::optional<CssColour> parse_hex(std::string_view digits) {
    std::uint32_t value = 0;
    const char* const end = digits.data() + digits.size();
    const std::size_t count = digits.size();
    if ((count != 3 && count != 4 && count != 6 && count != 8) ||
        std::from_chars(digits.data(), end, value, 16).ptr != end) {
        return std::nullopt;
    }
    if (count <= 4) {
        value =
            ((value & 0xf000) << 12 | (value & 0xf00) << 8 | (value & 0xf0) << 4 | (value & 0xf));
        value *= 0x11;
    }
    return count % 3 == 0 ? CssColour{{value}} : CssColour{{value >> 8}, (value & 0xff) / 255.0};
}

std::optional<CssColour> scan_colour(Scanner& in, const CssColour& current, int depth);

// Takes the first colour of light-dark(), as paper is light.
std::optional<CssColour> scan_light_dark(Scanner& in, const CssColour& current, int depth) {
    const std::optional<CssColour> light = scan_colour(in, current, depth);
    in.skip_separator();
    const bool has_dark = light && scan_colour(in, current, depth);
    in.skip_spaces();
    return has_dark && in.take(')') ? light : std::nullopt;
}

// The mix is made in sRGB, whatever space it names: the difference is less than that between pens.
std::optional<CssColour> scan_mix(Scanner& in, const CssColour& current, int depth) {
    in.take_while([](char c) { return c != ','; });
    std::array<CssColour, 2> parts;
    std::array<std::optional<double>, 2> shares;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        const auto read_share = [&] {
            in.skip_spaces();
            Scanner ahead = in;
            if (const std::optional<double> share = scan_number(ahead); share && *share >= 0) {
                shares[i] = share;
                in = ahead;
            }
            in.skip_spaces();
        };
        in.skip_separator();
        read_share();
        const std::optional<CssColour> part = scan_colour(in, current, depth);
        if (!part) {
            return std::nullopt;
        }
        parts[i] = *part;
        read_share();
    }
    const double first = shares[0].value_or(1 - shares[1].value_or(0.5));
    const double second = shares[1].value_or(1 - first);
    const double ink = first * parts[0].alpha + second * parts[1].alpha;
    const Triple a = unpacked(parts[0].colour);
    const Triple b = unpacked(parts[1].colour);
    const double toward_b = second * parts[1].alpha / ink;
    const Triple mix{std::lerp(a[0], b[0], toward_b), std::lerp(a[1], b[1], toward_b),
                     std::lerp(a[2], b[2], toward_b)};
    const double alpha = ink / std::max(1.0, first + second);
    return in.take(')') && alpha >= 0 ? std::optional(CssColour{packed(mix), std::min(alpha, 1.0)})
                                      : std::nullopt;
}

std::optional<CssColour> scan_colour(Scanner& in, const CssColour& current, int depth) {
    constexpr int deepest = 100;
    in.skip_spaces();
    if (in.take('#')) {
        return parse_hex(in.word());
    }
    std::string name = lowercase(in.word());
    if (++depth < deepest && in.take('(')) {
        if (name == "light-dark") {
            return scan_light_dark(in, current, depth);
        }
        return name == "color-mix" ? scan_mix(in, current, depth)
                                   : scan_function(in, std::move(name));
    }
    if (name == "currentcolor") {
        return current;
    }
    if (name == "canvas" || name == "canvastext") {
        name = name == "canvas" ? "white" : "black";
    }
    if (name == "transparent") {
        return CssColour{{}, 0};
    }
    const std::optional<Colour> colour = colour_named(name);
    return colour ? std::optional(CssColour{*colour}) : std::nullopt;
}

}  // namespace

std::optional<CssColour> parse_css_colour(std::string_view text, const CssColour& current) {
    Scanner in(text);
    const std::optional<CssColour> colour = scan_colour(in, current, 0);
    // Print programs follow the sRGB value with one for a colour profile.
    return in.finish() || is_keyword(in.word(), "icc-color") ? colour : std::nullopt;
}

}  // namespace plotd::svg
