// The drawing commands for areas: fills, clip regions and textures.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

enum class FillRule { evenodd, nonzero };

// How a pen or a beam draws a fill. What is unset is left to the job, and then to the defaults.
struct Hatching {
    std::optional<double> angle;    // degrees
    std::optional<double> spacing;  // mm on the page
    std::optional<bool> cross;
    std::optional<bool> zigzag;
    std::optional<bool> inset;

    Hatching over(const Hatching& other) const {
        return {angle ? angle : other.angle, spacing ? spacing : other.spacing,
                cross ? cross : other.cross, zigzag ? zigzag : other.zigzag,
                inset ? inset : other.inset};
    }
    bool operator==(const Hatching&) const = default;
};

// Eight rows of eight pixels, from the highest bit at the top left.
using Pattern = std::uint64_t;
inline constexpr Pattern solid_pattern = ~Pattern{0};
inline constexpr auto named_patterns = std::to_array<std::pair<std::string_view, Pattern>>({
    {"solid", solid_pattern},
    {"checker", 0xf0f0f0f00f0f0f0f},
    {"dots", 0xc0c000000c0c0000},
    {"stripes", 0xc1e070381c0e0783},
    {"grid", 0xff80808080808080},
});

// Until EndShape, each move starts a ring of this shape instead of a stroke.
struct BeginFill {
    // Draws the fill's visible edges instead of the fill: `all` of them, or only those that clip
    // regions have `cut`. With `hide` nothing is drawn, and the shape only hides what is beneath.
    // The enumerators have the numbers that plotd.proto gives them.
    enum class Edges { none, all, cut, hide };

    FillRule rule = FillRule::evenodd;
    std::optional<Colour> colour;  // unset for the pen's
    Pattern pattern = solid_pattern;
    std::uint32_t texture = 0;  // none
    std::optional<bool> depth;  // unset for all projections but the page's
    Hatching hatching;
    bool hatches = false;  // even on a device that can fill
    Edges edges = Edges::none;
    bool is_see_through = false;  // it hides nothing, even in a job that occludes
};

// Like BeginFill, but for a clip region, which goes on the clip stack. Only what is inside all
// regions there shows.
struct BeginClip {
    FillRule rule = FillRule::evenodd;
    bool is_mask = false;  // on a raster it cuts a stroke's width too
};

struct EndShape {};

// Takes `count` regions off the clip stack. `unite` and `intersect` then push their combination.
struct ChangeClip {
    enum class Verb { pop, unite, intersect };

    Verb verb = Verb::pop;
    std::uint32_t count = 1;
};

struct SetScissor {
    std::optional<Rect> area;
};

// Sets the attributes of the fill's vertices that follow.
struct SetAttributes {
    std::optional<Colour> colour;
    std::optional<std::array<double, 2>> uv;
};

// A large texture may come in parts.
struct DefineTexture {
    std::uint32_t number = 1;
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    std::uint32_t first_pixel = 0;
    std::string rgb;  // three bytes a pixel, row by row from the top
};

// Spreads the pen's colour over the pixels that are like the seed's, or up to a boundary colour.
struct SeedFill {
    Point at;
    std::optional<Colour> boundary;
    bool crosses_corners = false;  // 8-connected rather than 4
};

}  // namespace plotd
