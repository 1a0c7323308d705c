#include "plotd/daemon/clip/polygon_clipper.hpp"

namespace plotd {
namespace {

ClipPoint position_of(const Corner& corner) {
    return {corner[0], corner[1], corner[2], corner[3]};
}

}  // namespace

bool clip_and_project(Rings& rings, const View& view, const Budget& budget) {
    Outcode common = ~Outcode{0};
    Outcode any = 0;
    for (const Corner& corner : rings.corners) {
        budget.check();
        const Outcode outcode = classify(position_of(corner), view.planes).outcode;
        common &= outcode;
        any |= outcode;
    }
    if (common == 0 && any != 0) {
        clip_to_volume(rings, view.planes, budget);
    }
    // A polygon that still reaches the eye lies in a plane through it, and is seen edge on.
    if (common != 0 || std::ranges::any_of(rings.corners, [](const Corner& corner) {
            return !(corner[3] > 1e-200);
        })) {
        rings.clear();
    }
    for (Corner& corner : rings.corners) {
        budget.check();
        const PagePoint on_page = view.viewport.project(position_of(corner));
        const double reciprocal = 1 / std::exchange(corner[3], 1);
        for (double& value : corner) {
            value *= reciprocal;
        }
        corner[0] = on_page.x;
        corner[1] = on_page.y;
    }
    return any == 0;
}

void clip_to_rect(Rings& rings, const Rect& area, const Budget& budget) {
    const std::array limits{area.left, area.right, area.top, area.bottom};
    for (std::size_t side = 0; side < limits.size(); ++side) {
        clip_rings(rings, side / 2, side % 2 == 0 ? -1 : 1, budget,
                   [&](const Corner& /*corner*/) { return limits[side]; });
    }
}

}  // namespace plotd
