// What Grbl's and Marlin's protocols have in common.
#pragma once

#include "plotd/drivers/gcode/feed.hpp"
#include "plotd/drivers/machine_device.hpp"

namespace plotd::gcode {

std::unique_ptr<Controller> make_grbl(const Settings& settings, ProtocolIo& io,
                                      MachineMemory& memory);
std::unique_ptr<Controller> make_marlin(const Settings& settings, ProtocolIo& io,
                                        MachineMemory& memory);

class GcodeController : public Controller {
public:
    GcodeController(Settings settings, ProtocolIo& io, MachineMemory& memory)
        : settings_(std::move(settings)),
          io_(io),
          memory_(memory),
          timeout_(duration_of(settings_.link.value().timeout)) {}

    Task<> take_pen(Pen pen) final {
        pen_ = std::move(pen);
        co_return;
    }

    Task<> park() final {
        StepQueue queue = StepQueue::travel_to(sheet_->home());
        co_await draw(queue);
    }

    Task<> lower_pen(Pen pen) final {
        pen_ = std::move(pen);
        return stream_only({.lowers_pen = true});
    }

    Task<> send_own_lines(Moment moment, std::uint32_t pen) final {
        const Ending ending{
            false, moment,
            placed_on_bed(settings_.lines_for(moment, pen), sheet_->own_frame(position()))};
        co_await stream_only(ending);
        co_await confirm_position();
    }

    virtual void retune(const Settings& configured) = 0;

    std::vector<std::string> warnings() const override { return remarks_; }

protected:
    // Lifts the pen first, and returns when the machine stands.
    virtual Task<> stream(StepQueue& queue, Ending ending) = 0;

    void remember_height(double z) {
        if (settings_.lift == PenLift::z && !settings_.has_sprung_lift) {
            memory_.pen_z = z;
        }
    }

    // For a board that may have restarted, and now reports this Z.
    bool has_lost_height(double z) const {
        return settings_.lift == PenLift::z && !settings_.has_sprung_lift && memory_.pen_z &&
               std::abs(*memory_.pen_z - z) > 0.05;
    }

    void lay_page(Size page) {
        page_ = page;
        remarks_.clear();
        settings_.shift = memory_.origin;
        sheet_.emplace(settings_, page, memory_.origin_count.value_or(settings_.homed_origin));
    }

    // Sends an ending with no steps before it.
    Task<> stream_only(Ending ending) {
        StepQueue nothing = StepQueue::closed();
        co_await stream(nothing, ending);
    }

    Task<> lift_pen() { return stream_only({}); }

    // For a line that is not understood. It is logged, and the first few become the job's warnings.
    void note_remark(const std::string& line);

    // An `ok` does not prove a move. Throws Error unless the machine is where it was sent.
    static void check_arrival(Vector3 at, const Destination& planned, Vector3 tolerance);

    Settings settings_;
    ProtocolIo& io_;
    MachineMemory& memory_;
    Duration timeout_;
    Size page_;
    std::optional<Sheet> sheet_;
    Pen pen_;

private:
    std::vector<std::string> remarks_;
    std::string last_remark_;
};

}  // namespace plotd::gcode
