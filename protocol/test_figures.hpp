// The small drawings by which an owner checks a device while setting it up.
#pragma once

#include "plotd/protocol/command.hpp"

namespace plotd {

struct TestFigure {
    Options options;                           // of its job
    std::vector<std::vector<double>> strokes;  // each has x and y in turn
};

// A square of 20 mm with an F beside it, near the corner. A plotter that `has_margins` gets a page
// that clears them.
TestFigure axes_figure(bool has_margins);

// For a scope: a square with a circle in it, the two axes, and an F that shows which way
// round the picture is. The square spans 80% of full scale, which leaves room to correct coupling.
TestFigure screen_figure();

// Why that figure is refused while a job has the display.
std::string screen_is_taken(std::string_view device, std::uint64_t job);

// Ticks between rules, which show the tails and gaps of quick lifts. It lies beside the first
// figure. Attempts take so many places in turn.
inline constexpr int contact_figure_places = 3;
TestFigure contact_figure(int attempt);

// A row of patches of parallel lines, each labelled with its spacing in mm. It keeps clear of the
// figures above, whichever corner of the bed the pages are laid in.
TestFigure pen_width_figure(bool has_margins);

// How the owner reads that figure.
inline constexpr const char* pen_width_advice =
    "Find the patch with the largest number that shows no paper between its lines.";

// Why it is refused for a device that has no `pen-width`.
std::string has_no_pen_width(std::string_view device);

}  // namespace plotd
