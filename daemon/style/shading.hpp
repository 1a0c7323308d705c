// Turns areas and their tones into the strokes of one pen.
#pragma once

#include "plotd/daemon/area/area.hpp"
#include "plotd/daemon/style/brush.hpp"
#include "plotd/daemon/style/tone.hpp"

namespace plotd {

// From this cover on, an area is filled without any gap.
inline constexpr double solid_cover = 0.98;

// Below this cover, an area is left blank.
inline constexpr double palest_cover = 0.01;

// The ink stays inside the island, except where that is thinner than the pen.
Paths shade_island(const Area& island, const Tone& tone, const Brush& brush);

struct Patch {
    Area area;
    Tone tone;
};

// For patches that may touch. The pen keeps inside their union, and leaves no seam between them.
Paths shade_patches(std::vector<Patch> patches, const Brush& brush);

}  // namespace plotd
