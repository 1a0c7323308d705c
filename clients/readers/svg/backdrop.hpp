// Tells whether a viewer shows a white fill, because something darker lies beneath it.
#pragma once

#include <vector>

#include "plotd/clients/readers/svg/figure.hpp"

namespace plotd::svg {

// It holds only the latest fills and the largest, so its answer is an estimate.
class Backdrop {
public:
    // In painting order.
    void add(const Figure& figure, bool is_dark);

    // True if the figure lies within a dark fill, with no pale one between them.
    bool is_dark_behind(const Figure& figure);

private:
    struct Fill {
        Path path;
        Rect bounds;
        FillRule rule;
        bool is_dark;
    };

    std::vector<Fill> fills_;
    double budget_ = 100'000'000;  // nodes; when it is spent, bounds stand in for the shapes
};

}  // namespace plotd::svg
