// An EBB's firmware plans no motion, so this cuts the steps into short moves at constant speed.
#pragma once

#include "plotd/drivers/ebb/orders.hpp"
#include "plotd/drivers/ebb/settings.hpp"

namespace plotd::ebb {

class Feed {
public:
    // Its orders lift the pen, follow the queue, and lift the pen. If the queue is interrupted,
    // they brake along the path.
    Feed(const Settings& settings, Size page, const Pen& pen, StepQueue& queue, MachinePoint steps);

    // The orders for one write. Empty where there are none just now.
    std::vector<Order> next();

    bool is_done() const { return has_ended_ && !orders_.is_ready(); }

private:
    bool advance();
    void fill_planner();
    void slice(const Trapezoid& move);
    void end_slice();
    void hop(double length);
    void lift();
    void lower();
    std::string set_up_for(bool hovers);
    bool is_down() const { return pen_ == PenState::down; }

    const Settings& settings_;
    Sheet sheet_;
    StepQueue& queue_;
    MotionModel motion_;
    MotionModel::Pace pace_;
    Planner planner_;
    std::optional<ServoHops> hops_;
    Orders orders_;
    PenState pen_ = PenState::up;
    bool is_set_to_hover_ = false;
    double moving_seconds_ = 0;  // since the carriage last waited for the pen
    bool has_ended_ = false;
    MachinePoint steps_;  // as ordered so far
    PagePoint reached_;   // by the slice that is being gathered
    Mark mark_;
    Mark taken_mark_;    // of the last step that went into the planner
    double unsent_ = 0;  // seconds; what rounding leaves over goes into the next slice
};

}  // namespace plotd::ebb
