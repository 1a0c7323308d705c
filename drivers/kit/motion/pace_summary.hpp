// The few facts about a machine's motion from which the optimiser reckons its time.
#pragma once

#include "plotd/drivers/kit/motion/motion.hpp"
#include "plotd/drivers/kit/page/paths.hpp"
#include "plotd/drivers/kit/route/hop_cost.hpp"

namespace plotd {

// They are stored with a job, so that its strokes can be made again in the same order even if the
// device has changed. In millimetres and seconds, and finite.
struct PaceSummary {
    double lift_s = 0;  // up and down
    double long_lift_s = 0;
    double short_hop = 0;
    double travel_speed = 0;
    double travel_acceleration = 0;
    double drawing_speed = 0;
    double drawing_acceleration = 0;
    double junction_deviation = 0;

    static PaceSummary of(const MotionModel& model);

    // Without a pace, only distance counts.
    bool is_known() const { return travel_speed > 0; }

    // For a pen that stays down across gaps of up to `bridged`.
    HopCost hop_cost(const Pen& pen, double bridged) const;

    // The longest stroke, from rest to rest, that takes no longer than a hop of a millimetre, if it
    // also makes the pen come to so many more `stops`.
    double ink_for_a_hop(const Pen& pen, int stops) const;

    // From the start of the first stroke to the end of the last.
    double seconds_for(const Paths& strokes, const Pen& pen, const Budget& budget) const;

    static void fields(auto& self, auto&& visit) {
        visit("lift_s", self.lift_s);
        visit("long_lift_s", self.long_lift_s);
        visit("short_hop", self.short_hop);
        visit("travel_speed", self.travel_speed);
        visit("travel_acceleration", self.travel_acceleration);
        visit("drawing_speed", self.drawing_speed);
        visit("drawing_acceleration", self.drawing_acceleration);
        visit("junction_deviation", self.junction_deviation);
    }
    bool operator==(const PaceSummary&) const = default;
};

// Stands in for a device that is no plotter.
inline constexpr MotionModel usual_plotter{.drawing = {50, 500},
                                           .travel = {100, 500},
                                           .junction_deviation = 0.02,
                                           .look_ahead = 16,
                                           .pen_delay = 0.15};

}  // namespace plotd
