// A device that moves a pen, and the protocol by which it is driven.
#pragma once

#include "plotd/drivers/device.hpp"
#include "plotd/drivers/kit/link/protocol_io.hpp"
#include "plotd/drivers/kit/motion/placement.hpp"
#include "plotd/drivers/kit/motion/step_queue.hpp"
#include "plotd/drivers/nameplate.hpp"

namespace plotd {

// What the daemon stores for a machine, over connections and restarts.
struct MachineMemory {
    // Where the operator has put the origin. A page is laid against it.
    AxisPoint origin;

    // The origin in the firmware's own position count, for a firmware whose count cannot be reset.
    std::optional<MachinePoint> origin_count;

    // The carriage was not left at the origin. If the machine then counts from zero, it has
    // forgotten where it is.
    bool is_away = false;

    // The machine's count is known not to say where the carriage is, as when it was zeroed in
    // mid-bed. No one can confirm such a count. Only a new origin ends this.
    bool is_count_invalid = false;

    // The Z at which a pen on a Z axis was left. A board that restarts counts that height as 0.
    std::optional<double> pen_z;

    // What the machine has said about itself, as its controller chose to write it down.
    Options facts;

    bool operator==(const MachineMemory&) const = default;
};

// The protocol of one kind of machine. It does no I/O: each operation is a task on a ProtocolIo.
//
// One task runs at a time. Each ends with the machine standing still, or throws Error, after which
// this controller is not used again. A LinkError means that the machine was not heard.
class Controller {
public:
    enum class Position {
        known,        // it is absolute, or has been counted without a break
        at_zero,      // it counts from where it now stands, which may be anywhere
        read_zero,    // as at_zero, and it has said so itself
        lost,         // it says so itself
        height_lost,  // as at_zero, and it has restarted with its pen off the paper
    };

    virtual ~Controller() = default;

    // Stops whatever the machine was doing, and asks which one it is. It may turn out to be another
    // device's machine, so its position count and its settings are left alone. Where the port has
    // just been opened, the machine may be booting.
    virtual Task<Nameplate> greet(bool is_newly_opened) = 0;

    // Called after greet() if it is the right machine. Stores its facts in the MachineMemory. Moves
    // nothing.
    virtual Task<> connect() = 0;

    // Stores this name in the machine. False if it has not taken it.
    virtual Task<bool> take_name(std::string /*name*/) { co_return false; }

    virtual Position position_at_connect() const = 0;

    // Checks that the machine is as it was left, and puts a page on it. Moves nothing.
    virtual Task<> begin(Size page) = 0;
    virtual PagePoint position() const = 0;

    // False where the operator has to change them.
    virtual bool changes_pens() const { return false; }
    virtual Task<> take_pen(Pen pen) = 0;

    // Returns the pen to its stall, so that the carousel can be reloaded.
    virtual Task<> put_pen_away() { co_return; }

    // Whether the machine's own button has been down since the last call.
    virtual Task<bool> take_button_press() { co_return false; }

    // Called every second while a plot is paused. Throws Error if the machine has lost its
    // position. Returns false if it need not be called again, because begin() would detect such a
    // loss too.
    virtual Task<bool> check_while_paused() { co_return false; }

    // Lifts the pen, draws until the queue is over, and lifts the pen again. Every step that it
    // took is then proven. If the queue is interrupted, the pen is up within about a second.
    virtual Task<> draw(StepQueue& queue) = 0;

    // Ends a job: the pen is put away, and the carriage goes to the origin.
    virtual Task<> park() = 0;

    // The carriage is at the origin, and no job waits. A machine may now switch its motors off.
    virtual Task<> rest() { co_return; }

    // Lowers the holder to this pen's height, without taking it from a carousel.
    virtual Task<> lower_pen(Pen pen) = 0;

    enum class Moment { start, change, end };

    // Sends the owner's own lines for this moment of a job. The pen is up.
    virtual Task<> send_own_lines(Moment /*moment*/, std::uint32_t /*pen*/) { co_return; }

    // Lets the carriage be pushed by hand. This controller is not used again afterwards.
    virtual Task<> switch_motors_off() { co_return; }

    // Finds the origin by the machine's own switches. False, without a move, if it has none.
    virtual Task<bool> seek_origin() { co_return false; }

    // Makes the carriage's present position the origin. The daemon then updates the memory, and
    // calls begin().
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

    // For each new connection. The memory outlives the controller.
    virtual std::unique_ptr<Controller> make_controller(ProtocolIo& io,
                                                        MachineMemory& memory) const = 0;

    // Gives this device's live options to a controller that was made by a device which differs only
    // in those. No task of the controller may be running.
    virtual void retune(Controller& controller) const = 0;

    // This device, as configured, with the origin and the facts of `memory`. Throws Error if the
    // facts leave no room to draw in.
    virtual std::shared_ptr<const MachineDevice> with(const MachineMemory& memory) const = 0;

    // This device, with the paper lying elsewhere.
    virtual std::shared_ptr<const MachineDevice> with_paper_at(CornerOffset offset) const = 0;

    virtual bool has_own_lines(Controller::Moment /*moment*/) const { return false; }

    // Throws Error if the owner's own lines would leave the bed.
    virtual void check_own_lines() const {}

    virtual bool is_told_to_home_z() const { return false; }

    // The pen is on a Z axis whose zero only the operator can find.
    bool has_unhomed_z_pen(Size page) const {
        return motion(page).value().z_travel > 0 && !is_told_to_home_z();
    }

    // What the operator must know before touching the pen in mid-sheet, if anything.
    virtual std::optional<std::string> pen_change_risk() const { return std::nullopt; }

    // park() ejects the sheet or winds the roll on, and so leaves clean paper.
    virtual bool feeds_paper() const { return false; }

    // Its operator can answer a stop with a button. Opening its port must then not reset it.
    virtual bool has_button() const { return false; }

    // Opening its port and connecting neither restart it nor cost it its position.
    virtual bool connects_harmlessly() const { return link().target.starts_with("tcp://"); }

    virtual bool has_switches() const { return false; }
    virtual bool can_set_origin() const { return true; }
    virtual bool can_release_motors() const { return true; }

    // False if default_page() and reach() are only guesses until the machine has been asked.
    virtual bool knows_size() const = 0;

    virtual PagePlacement placement(Size page) const = 0;
};

// The device with the paper at a job's offset, if the job has one.
inline std::shared_ptr<const MachineDevice> with_job_offset(
    const std::shared_ptr<const MachineDevice>& device, const std::optional<CornerOffset>& offset) {
    return offset ? device->with_paper_at(*offset) : device;
}

}  // namespace plotd
