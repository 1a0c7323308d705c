// Lets a device that paints textures paint a gradient.
#pragma once

#include "plotd/drivers/kit/fill/sinks.hpp"

namespace plotd {

void fill_with_gradient(const Fill& fill, FillSink& sink, const Budget& budget);

}  // namespace plotd
