// What it costs a machine to get from one stroke to the next.
#pragma once

#include <cmath>

namespace plotd {

// A cost is a time, stated as the millimetres that the machine travels in it at full speed. With
// the defaults it is the plain distance.
struct HopCost {
    double lift = 0;       // to raise and lower the pen
    double long_lift = 0;  // the same, for a hop that is longer than `short_hop`
    double short_hop = 0;
    double ramp = 0;     // the shortest hop that reaches full speed
    double ink = 0;      // for each millimetre that is drawn
    double bridged = 0;  // the widest gap across which the pen stays down

    bool operator==(const HopCost&) const = default;

    double of(double gap) const {
        if (gap <= bridged) {
            return gap * ink;
        }
        return (gap > short_hop ? long_lift : lift) +
               (gap < ramp ? 2 * std::sqrt(gap * ramp) : gap + ramp);
    }
};

}  // namespace plotd
