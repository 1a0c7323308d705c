// What a filter does to the edges of a shape. No filter is run.
#pragma once

#include "plotd/clients/readers/svg/document.hpp"

namespace plotd::svg {

struct FilterEffect {
    // In user units, and 0 if the sharp shape is part of the result. Infinite if the result is only
    // the shape's shadow.
    double blur = 0;

    // Most filters only blur, tint or shade a shape. This words the loss from one that does more.
    std::string_view loss;
};

FilterEffect effect_of(const Element& filter);

}  // namespace plotd::svg
