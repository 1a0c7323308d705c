// How a drawing looks in a viewer, beside the lines that a pen draws of it by default.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// The enumerators in this file have the numbers that plotd.proto gives them.

// A linear gradient runs from (0, 0) to (1, 0). A radial one runs from its focus to the circle of
// radius 1 about (0, 0).
struct Gradient {
    enum class Spread { pad, reflect, repeat };

    struct Stop {
        double offset = 0;  // from 0 to 1, and not below the one before
        Colour colour;
        double opacity = 1;

        bool operator==(const Stop&) const = default;
    };

    std::vector<Stop> stops;
    std::array<double, 6> placement{1, 0, 0, 1, 0, 0};  // as SVG's matrix(), into the drawing
    bool is_radial = false;
    std::array<double, 3> focus{};  // x, y and radius
    Spread spread = Spread::pad;

    bool operator==(const Gradient&) const = default;
};

// The outline of a wide stroke, as SVG defines it.
struct StrokeShape {
    enum class Cap { round, butt, square };
    enum class Join { round, mitre, bevel };

    Cap cap = Cap::round;
    Join join = Join::round;
    double mitre_limit = 4;
    std::array<double, 4> nib{1, 0, 0, 1};  // stretches the width unevenly
    bool is_open = false;  // a stroke that ends where it began has caps there, and no join

    bool operator==(const StrokeShape&) const = default;
};

// How the ink that follows looks. A job shows this if it paints, fills solid or cuts. Any other job
// draws what the pens and fills themselves say. So one drawing serves both. Lengths and places are
// under the model transform that holds at this command.
struct Appearance {
    enum class Audience { all, looks, lines };

    std::optional<Colour> colour;       // of strokes, and of fills, which are then plain areas
    std::optional<double> width;        // of strokes
    Audience audience = Audience::all;  // the other jobs skip to the next Appearance
    double opacity = 1;
    StrokeShape shape;
    std::optional<Gradient> gradient;  // in place of the colour, where a job can show it
    bool is_soft = false;              // a shadow or a highlight, which has no edge to cut
    std::optional<Colour> paper;       // holds until another is given, for the lines too

    // A fill and a stroke of this width share their outline. A job that would draw that line twice
    // leaves out the one that this is said of.
    bool is_doubled = false;

    bool operator==(const Appearance&) const = default;
};

}  // namespace plotd
