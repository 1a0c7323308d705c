// Finds the fill behind a stroke that has the paper's colour, and so shows only against a fill.
#pragma once

#include <vector>

#include "plotd/clients/readers/svg/figure.hpp"

namespace plotd::svg {

// It holds only the latest fills and the largest, so its answer is an estimate. It errs towards
// finding ink.
class Backdrop {
public:
    // In painting order. `ink` is nothing for a fill in the paper's colour.
    void add(const Figure& figure, const std::optional<CssColour>& ink);

    // The colour of the topmost fill that holds the figure. If that fill is paper, the colour of
    // the topmost inked fill above it that the figure touches.
    std::optional<CssColour> ink_behind(const Figure& figure);

private:
    struct Fill {
        Path path;
        Rect bounds;
        FillRule rule;
        std::optional<CssColour> ink;
    };

    std::vector<Fill> fills_;
    Rect forgotten_bounds_ = Rect::none();    // of all the ink that is no longer held
    std::optional<CssColour> forgotten_ink_;  // the last of it
    double budget_ = 100'000'000;  // nodes; when it is spent, bounds stand in for the shapes
};

}  // namespace plotd::svg
