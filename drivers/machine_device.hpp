// A device that moves a pen, and the protocol by which it is driven.
#pragma once

#include "plotd/drivers/device.hpp"
#include "plotd/drivers/kit/link/protocol_io.hpp"
#include "plotd/drivers/kit/motion/placement.hpp"
#include "plotd/drivers/kit/motion/step_queue.hpp"

namespace plotd {

// What the daemon keeps for a controller from one connection to the next.
struct Calibration {
    std::optional<MachinePoint> origin;  // where the operator said it is, in the firmware's count
};

class MachineDevice;

// The protocol of one kind of machine. It does no I/O: each operation is a task on a ProtocolIo.
//
// One task runs at a time. Each ends with the machine standing still, or throws Error, after which
// this controller is not used again. A LinkError means that the machine was not heard.
class Controller {
public:
    enum class Position {
        known,    // it is absolute, or has been counted without a break
        at_zero,  // it counts from where it now stands, which may be anywhere
        lost,     // it says so itself
    };

    virtual ~Controller() = default;

    // Stops whatever the machine was doing and learns about it. Moves nothing. Where the port has
    // just been opened, the machine may be booting.
    virtual Task<> connect(bool is_newly_opened) = 0;
    virtual Position position_at_connect() const = 0;

    // The device as the machine describes it.
    virtual std::shared_ptr<const MachineDevice> learned() const = 0;

    // Checks that the machine is as it was left, and puts a page on it. Moves nothing.
    virtual Task<> begin(Size page) = 0;
    virtual PagePoint position() const = 0;

    // False where the operator has to change them.
    virtual bool changes_pens() const { return false; }
    virtual Task<> take_pen(Pen pen) = 0;

    // Lifts the pen, draws until the plan is over, and lifts it again. All that it took from the
    // plan is then proven, unless that was interrupted; then the pen is up within about a second.
    virtual Task<> draw(StepQueue& queue) = 0;

    // Ends a job: the pen is put away, and the carriage goes to the origin.
    virtual Task<> park() = 0;

    virtual Task<> lower_pen() = 0;

    // Finds the origin by the machine's own switches. False, without a move, if it has none.
    virtual Task<bool> seek_origin() { co_return false; }

    // The operator says that the carriage stands at the origin.
    virtual Task<> set_origin() = 0;

    // The operator says that the machine's count is right.
    virtual Task<> confirm_position() { co_return; }

    // Since begin().
    virtual std::vector<std::string> warnings() const { return {}; }
};

// It takes one job after another from the spool, on a thread of its own.
class MachineDevice : public Device {
public:
    virtual const LinkSettings& link() const = 0;

    // For each new connection.
    virtual std::unique_ptr<Controller> make_controller(ProtocolIo& io,
                                                        Calibration& calibration) const = 0;
};

}  // namespace plotd
