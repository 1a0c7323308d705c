// Where a job's page lay when its first ink fell. The rest of the job is drawn there too.
#pragma once

#include "plotd/drivers/kit/motion/placement.hpp"

namespace plotd {

// Takes the points of a job's page to the page as the machine lays it now.
struct PageMapping {
    Rect reach;     // on the job's page; the rest is cut
    Matrix matrix;  // the identity unless the device has changed

    PagePoint operator()(PagePoint p) const {
        const auto& m = matrix.rows;
        return {m[0][0] * p.x + m[0][1] * p.y + m[0][3], m[1][0] * p.x + m[1][1] * p.y + m[1][3]};
    }

    // From the machine's page to the job's.
    PageMapping inverse() const;
};

struct FrozenPlacement {
    PagePlacement placement;
    AxisPoint origin;  // the operator's, when the job last started

    // Throws Error, naming what has changed, if ink within these bounds cannot be put in its place
    // any more.
    PageMapping mapping_to(const PagePlacement& now, const Rect& ink) const;

    static void fields(auto& self, auto&& visit) {
        visit("to_axes", self.placement.to_axes.rows);
        visit("reach", self.placement.reach);
        visit("anchors", self.placement.anchors);
        visit("settings", self.placement.settings);
        visit("origin", self.origin);
    }
};

}  // namespace plotd
