// What is painted on areas, as the drivers get it.
#pragma once

#include "plotd/drivers/kit/fill/gradient.hpp"
#include "plotd/drivers/kit/fill/region.hpp"

namespace plotd {

// A texture repeats in both directions. u runs from left to right, and v from top to bottom.
struct Texture {
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    std::vector<Colour> pixels;
    std::array<std::uint64_t, 3> sums{};  // of red, green and blue

    Colour at(double u, double v) const;
    bool operator==(const Texture&) const = default;
};

// The values at a vertex that change linearly across the page, under perspective too.
struct Varyings {
    enum Index {
        depth,
        one_over_w,
        red_over_w,
        green_over_w,
        blue_over_w,
        u_over_w,
        v_over_w,
        count
    };

    std::array<double, count> values;

    // Undoes the division by w.
    double attribute(std::size_t index) const { return values[index] / values[one_over_w]; }
};

struct FillPaint {
    Colour colour;
    Pattern pattern = solid_pattern;
    const Texture* texture = nullptr;
    bool has_vertex_colours = false;  // they tint the texture, if there is one
    bool tests_depth = false;
    Hatching hatching;
    bool hatches = false;  // even on a device that can fill

    // The faces of a mesh are hatched in fixed layers of lines, which run on from face to face.
    bool is_face = false;

    bool only_hides = false;   // such a fill never reaches a device
    bool is_outlined = false;  // its edges follow as strokes, except where its own stroke is
    bool is_left_out = false;  // its pen is not among those that the job draws
    bool is_see_through = false;
    Colour paper = white;

    // From the Appearance. A device gets the gradient as a texture, and the colour already faded.
    std::shared_ptr<const PlacedGradient> gradient;
    double opacity = 1;
    bool is_paper = false;   // it has the paper's colour, so it is no ink even where it is painted
    bool is_stroke = false;  // it is the outline of a wide one
    bool spares_lines = false;  // it hides only other areas

    bool is_one_colour() const { return texture == nullptr && !has_vertex_colours; }
};

// A Fill refers to its caller's data, so it is valid only during the call that passes it.
struct Fill {
    const Polygon& polygon;
    std::span<const Varyings> varyings;  // of each point
    FillPaint paint;
    Clip clip;

    // The edges of a fill in the paper's colour, in a job that is drawn as seen. They have no pen
    // of their own, and are drawn only where they lie on another fill.
    const Paths* paper_edges = nullptr;

    // The fill's average colour on white paper, for a device that can give it only one colour.
    Colour tone() const;
};

struct Seed {
    PagePoint at;
    Colour colour;
    std::optional<Colour> boundary;
    bool crosses_corners = false;
    Clip clip;
};

// A triangle that hides the lines behind it. A greater depth is further away.
struct Facet {
    std::array<PagePoint, 3> corners;
    std::array<double, 3> depths;
};

std::array<double, 3> channels_of(Colour colour);

// From red, green and blue of 0 to 255.
Colour colour_of(const std::array<double, 3>& channels);

}  // namespace plotd
