// viewBox and preserveAspectRatio: how an <svg>, <symbol> or <marker> fits its content into its
// area.
#pragma once

#include <optional>

#include "plotd/clients/readers/svg/length.hpp"

namespace plotd::svg {

struct ViewBox {
    Position origin;
    Dimensions size;
};

std::optional<ViewBox> read_view_box(const Element& element, Warnings& warnings);

struct Viewport {
    Affine to_area;   // from the content's units to those of the area, whose corner is at 0,0
    Dimensions size;  // in the content's units, for percentages
};

// Nothing if the area or the viewBox is empty, for then nothing is shown.
std::optional<Viewport> fit_viewport(const Element& element, Dimensions area, Warnings& warnings);

}  // namespace plotd::svg
