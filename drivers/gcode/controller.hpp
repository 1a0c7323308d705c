// What Grbl's and Marlin's protocols have in common.
#pragma once

#include "plotd/drivers/controller.hpp"
#include "plotd/drivers/gcode/device.hpp"

namespace plotd::gcode {

class GcodeController : public Controller {
public:
    GcodeController(Settings settings, Wire& wire)
        : settings_(std::move(settings)),
          wire_(wire),
          patience_(duration_of(settings_.link->timeout)) {}

    std::shared_ptr<const Device> learned() const final { return make_device_from(settings_); }

    Task<> take_pen(Pen pen) final {
        pen_ = std::move(pen);
        co_return;
    }

    Task<> park() final {
        Plan plan = Plan::travel_to(sheet_->home());
        co_await draw(plan);
    }

    Task<> lower_pen() final { return put_pen(true); }

protected:
    // Lifts the pen first, and returns when the machine stands.
    virtual Task<> stream(Plan& plan, bool ends_down) = 0;

    Task<> put_pen(bool down) {
        Plan nothing = Plan::closed();
        co_await stream(nothing, down);
    }

    Settings settings_;
    Wire& wire_;
    Duration patience_;
    Size page_;
    std::optional<Sheet> sheet_;
    Pen pen_;
};

}  // namespace plotd::gcode
