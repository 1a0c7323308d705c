// The protocols of HP-GL machines.
#pragma once

#include "plotd/drivers/hpgl/feed.hpp"
#include "plotd/drivers/hpgl/settings.hpp"
#include "plotd/drivers/machine_device.hpp"

namespace plotd::hpgl {

// For a plotter that answers queries.
std::unique_ptr<Controller> make_two_way_controller(const Settings& settings, ProtocolIo& io,
                                                    MachineMemory& memory);

// For a cutter that does not.
std::unique_ptr<Controller> make_write_only_controller(const Settings& settings, ProtocolIo& io);

// The base of both. It writes the instructions, and they deliver them.
class HpglController : public Controller {
public:
    HpglController(Settings settings, ProtocolIo& io) : settings_(std::move(settings)), io_(io) {}

    Position position_at_connect() const override { return Position::known; }
    Task<> begin(Size page) override;
    PagePoint position() const override { return sheet_->to_page(position_); }
    bool changes_pens() const override { return settings_.profile.pens > 1; }
    Task<> take_pen(Pen pen) override;
    Task<> put_pen_away() override;
    Task<> park() override;
    Task<> lower_pen(Pen /*pen*/) override { return carry_out("PD;"); }
    Task<> set_origin() override {
        throw Error("an HP-GL machine's origin is set on its own panel.");
    }
    std::vector<std::string> warnings() const override;

    // The new speed and force are sent when a pen is next taken.
    virtual void retune(const Settings& settings);

protected:
    // Sends a few instructions, and returns when they have been carried out.
    virtual Task<> carry_out(std::string instructions) = 0;

    // Sets the plotter's handshake to match the port's.
    std::string handshake_setup() const;

    Feed feed_for(StepQueue& queue) const;

    Settings settings_;
    ProtocolIo& io_;
    std::optional<Sheet> sheet_;
    MachinePoint position_;

private:
    std::string take_text();

    Size page_{297, 210};
    MotionModel motion_;
    Pen pen_;
    std::string text_;
    std::optional<Instructions> instructions_;
};

}  // namespace plotd::hpgl
