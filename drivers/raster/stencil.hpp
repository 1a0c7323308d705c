// A clip region as pixels.
#pragma once

#include <bit>

#include "plotd/drivers/kit/fill/region.hpp"
#include "plotd/drivers/raster/coverage.hpp"

namespace plotd::raster {

struct Sampling {
    double pixels_a_mm = 1;
    bool is_antialiased = true;
};

// Rectangles only narrow the box, which the scan converter keeps to. Other shapes need the mask.
struct Stencil {
    PixelBox box;
    Plane<Coverage> mask;

    // Throws Error if nested regions would need too many masks at once. `held` is the number of
    // pixels in the masks of the enclosing regions.
    static Stencil of(const Region& region, const Sampling& sampling, const PixelBox& within,
                      const Budget& budget, std::size_t held = 0);

    // For a pixel of the box.
    Coverage at(int x, int y) const { return mask.empty() ? full : mask.at(x, y); }

    // For painting without partial coverage: true if at least half of the pixel's samples are
    // inside.
    bool admits(int x, int y) const { return mask.empty() || std::popcount(mask.at(x, y)) >= 16; }
};

}  // namespace plotd::raster
