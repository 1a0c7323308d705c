// What Grbl's and Marlin's protocols have in common.
#pragma once

#include "plotd/drivers/gcode/device.hpp"
#include "plotd/drivers/machine_device.hpp"

namespace plotd::gcode {

class GcodeController : public Controller {
public:
    GcodeController(Settings settings, ProtocolIo& io)
        : settings_(std::move(settings)),
          io_(io),
          patience_(duration_of(settings_.link->timeout)) {}

    std::shared_ptr<const MachineDevice> learned() const final { return make_machine(settings_); }

    Task<> take_pen(Pen pen) final {
        pen_ = std::move(pen);
        co_return;
    }

    Task<> park() final {
        StepQueue queue = StepQueue::travel_to(sheet_->home());
        co_await draw(queue);
    }

    Task<> lower_pen() final { return put_pen(true); }

protected:
    // Lifts the pen first, and returns when the machine stands.
    virtual Task<> stream(StepQueue& queue, bool ends_down) = 0;

    Task<> put_pen(bool down) {
        StepQueue nothing = StepQueue::closed();
        co_await stream(nothing, down);
    }

    Settings settings_;
    ProtocolIo& io_;
    Duration patience_;
    Size page_;
    std::optional<Sheet> sheet_;
    Pen pen_;
};

}  // namespace plotd::gcode
