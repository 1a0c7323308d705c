// The shape of a quick lift on a Z axis.
#pragma once

#include "plotd/drivers/kit/motion/motion.hpp"

namespace plotd {

// The pen rises straight to `height`, and climbs to `top` over the first `ramp` of the hop. It
// comes down in the same way. All are in mm, and heights count from where the pen draws.
struct ZHop {
    double length = 0;
    double height = 0;
    double ramp = 0;
    double top = 0;

    // For a model that has `z_hops`. A long hop is slanted unless a full lift is quicker.
    static ZHop plan(const MotionModel& model, double length);

    double height_at(double along) const;

    // Calls visit(along) for each place where the slope changes, in order.
    template <class Visit>
    void for_each_corner(Visit visit) const {
        if (ramp > 0) {
            visit(ramp);
        }
        if (ramp > 0 && 2 * ramp < length) {
            visit(length - ramp);
        }
    }

    // From paper to paper.
    double seconds(const MotionModel& model) const;
};

}  // namespace plotd
