// Flood fill and boundary fill, by spans.
#pragma once

#include "plotd/drivers/kit/fill/fill.hpp"
#include "plotd/drivers/raster/stencil.hpp"

namespace plotd::raster {

// Beside the image it needs a bit for each pixel, and the spans at the front of the flood.
void fill_from_seed(Image& image, const Seed& seed, const Sampling& sampling,
                    const Stencil& stencil, const Budget& budget);

}  // namespace plotd::raster
