// Covers an island with rings that follow its outline: the styles concentric and spiral.
#pragma once

#include "plotd/daemon/style/brush.hpp"
#include "plotd/daemon/style/tone.hpp"

namespace plotd {

struct RingPlan {
    double spacing = 0;
    bool joins = false;  // as a spiral
    std::size_t most_points = SIZE_MAX;
};

// `edge` has the outermost rings. The `thin_lines` are joined to them where that saves a lift.
// Rings that are close enough to leave no paper between them get their gaps filled. Nothing if
// there would be too many points.
std::optional<Paths> rings_within(const Paths& edge, Paths thin_lines, const RingPlan& plan,
                                  const Brush& brush);

// For a tone that varies.
Paths dithered_rings(const Paths& edge, const Tone& tone, const Brush& brush);

}  // namespace plotd
