// A machine as its own thread handles it: the connection, and whether its position can be trusted.
#pragma once

#include "plotd/daemon/machine/protocol_runner.hpp"
#include "plotd/drivers/machine_device.hpp"

namespace plotd {

inline constexpr std::string_view position_notice =
    "The machine may have lost its position; resume checks that before it moves.";

// Nothing moves until the operator has said where the carriage is.
class PositionError : public Error {
public:
    using Error::Error;
};

// After any other Error, call recover().
class MachineConnection {
public:
    MachineConnection(std::string name, std::shared_ptr<const MachineDevice> device,
                      const MakeLink& make_link)
        : name_(std::move(name)), device_(std::move(device)), runner_(device_->link(), make_link) {}

    ProtocolRunner& runner() { return runner_; }
    Controller& controller() { return *controller_; }
    Calibration& calibration() { return calibration_; }

    // Null until it has been connected once.
    const std::shared_ptr<const MachineDevice>& learned() const { return learned_; }

    // Does nothing if it is connected already. Moves nothing.
    void connect();

    // Connects and lays a page on the machine, by default its whole bed. Moves nothing.
    void begin(std::optional<Size> page);

    // Where the carriage will not be at the origin. If the machine then says that it is, it has
    // forgotten.
    void leave_origin() { may_be_away_ = true; }

    bool is_in_doubt() const { return is_in_doubt_; }
    void doubt_position() { is_in_doubt_ = true; }
    void confirm_position();
    void require_position() const;

    // Brings the machine to a stand with its pen up, as far as it still listens.
    void recover(const std::exception& fault) noexcept;

    void park();

    // The last call, for a pen that the operator has put down.
    void leave_pen_up();

    // The operator's own orders.
    void set_pen(bool down);
    void jog(PagePoint by);
    void home();
    void set_origin();
    void trace(Size page, const Rect& bounds);

private:
    void travel(const std::vector<PagePoint>& points);

    std::string name_;
    std::shared_ptr<const MachineDevice> device_;
    ProtocolRunner runner_;
    Calibration calibration_;
    std::unique_ptr<Controller> controller_;
    std::shared_ptr<const MachineDevice> learned_;
    Size page_;
    bool may_be_away_ = false;
    bool is_in_doubt_ = false;
    bool was_pen_lowered_ = false;
};

}  // namespace plotd
