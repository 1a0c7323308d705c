// A machine as its own thread handles it: the connection, the origin, and whether its position can
// be trusted.
#pragma once

#include <mutex>

#include "plotd/daemon/machine/protocol_runner.hpp"
#include "plotd/daemon/machine/roster.hpp"
#include "plotd/daemon/machine/stops.hpp"
#include "plotd/daemon/machine/stored_state.hpp"
#include "plotd/daemon/render/frozen_placement.hpp"
#include "plotd/daemon/spool/desk_memory.hpp"

namespace plotd {

struct MachineSetup {
    std::string name;
    DeviceUri uri;
    std::shared_ptr<const MachineDevice> device;  // as configured
    std::filesystem::path state_file;
    std::filesystem::path profile_folder;
    std::filesystem::path desk_file;
};

// The machine's state, as published to other threads.
struct MachineKnowledge {
    std::shared_ptr<const MachineDevice> device;  // with its origin and reported facts
    AxisPoint origin;
    bool is_in_doubt = false;
    bool is_unreachable = false;        // the last attempt to open its link found nothing there
    bool has_answered = false;          // since the daemon started
    std::optional<AxisPoint> carriage;  // the last confirmed position, while connected

    // The job's own values, if any, for the pen that is in the holder or has been asked for.
    std::optional<double> pen_speed;
    std::optional<double> pen_height;

    std::optional<Nameplate> plate;
};

// After any Error other than a Refusal, call recover().
class MachineConnection {
public:
    // `publish` is called with each change of the knowledge, on the thread that made it.
    MachineConnection(MachineSetup setup, const MakeLink& make_link, Roster& roster,
                      std::function<void(const MachineKnowledge&)> publish);

    const MachineSetup& setup() const { return setup_; }
    const MachineKnowledge& knowledge() const { return knowledge_; }
    const MachineDevice& device() const { return *knowledge_.device; }
    const MachineMemory& memory() const { return state_.memory; }
    ProtocolRunner& runner() { return runner_; }
    Controller& controller() { return *controller_; }

    // Whether its port exists, under any name. From any thread.
    bool is_present() const;

    // Opens the link if it can. Faults other than a missing machine are left for begin() to report.
    bool is_online();

    // Connects if need be, and lays a page on the machine, by default its whole bed. Moves nothing.
    // If the machine may be the wrong one, throws a Refusal and stores none of its replies.
    void begin(std::optional<Size> page);

    // The operator says that the machine on the port is the right one. That settles a doubt, but a
    // machine that is known to be another is still refused.
    void accept_machine() { connect(Remedy::same); }

    // The operator says that the machine on the port has taken the old one's place.
    void replace_machine(DeskMemory& desk);

    // True once after each replacement.
    bool take_replaced_flag();

    void name_machine(const std::string& wanted);

    // Publishes where the carriage is: at this place of the page, or else where it has stopped.
    void note_carriage(std::optional<PagePoint> place = std::nullopt);

    // Call before any move. Stores that the carriage is away, in case the machine then restarts.
    void leave_origin();

    // The machine has finished what it was doing, so the next daemon need not lift its pen.
    void note_standstill() noexcept;

    // Call first. Lifts a pen that the last daemon may have left down, and moves nothing else.
    void lift_abandoned_pen();

    // Checks a paused plot's position. True if it must be called again in a second.
    bool check_while_paused();

    void doubt_position(std::string cause);

    // Throws a Refusal if the machine's count is known not to say where the carriage is.
    void confirm_position();

    // Throws a Refusal that says what to do, if the position is in doubt.
    void require_position();

    // Stops the machine and lifts its pen, if it still responds.
    void recover(const std::exception& fault) noexcept;

    // For a job. Each returns with the machine standing and its pen up.
    void take_pen(const Pen& pen);
    void send_own_lines(Controller::Moment moment, std::uint32_t pen);
    void await_operator(const Pen& next, bool is_change);
    void dip(PagePoint place);
    void end_sheet(std::uint32_t pen);

    // Connects if need be. Moves nothing.
    bool take_button_press();

    // `pen down` will use this pen's height.
    void expect_pen(const Pen& pen) { holder_ = pen; }

    // From any thread. The device differs from the last one only in its live options.
    void offer_settings(std::shared_ptr<const MachineDevice> device, bool sets_height,
                        bool sets_speed);
    bool has_new_settings() const { return has_new_settings_; }

    // Applies the offered settings, between tasks. False if there are none.
    bool adopt_settings();

    // For a device on the same link, while no job is under way.
    void reconfigure(std::shared_ptr<const MachineDevice> device);

    // No job needs the machine, so it may switch its motors off if it is at its origin.
    void rest() noexcept;

    // Call last. Lifts a pen that the operator has put down.
    void leave_pen_up();

    // The operator's own orders.
    void set_pen(bool down);
    void jog(PagePoint by);
    void home();
    void set_origin(bool is_at_corner);
    void switch_motors_off();

    // After begin(), goes round these bounds of a job's page.
    void trace(const PageMapping& mapping, const Rect& bounds);

private:
    // `answer` is what the operator has said about which machine is on the port.
    void open(Remedy answer = Remedy::resume);
    void connect(Remedy answer = Remedy::resume);
    void check_identity(const MachineIdentity& seen, Remedy answer) const;
    void recognise(Nameplate plate, Remedy answer);

    void note_adapter();
    void disconnect();
    void lay_page();
    void travel(const std::vector<PagePoint>& points);
    void note_at_origin(AxisPoint origin);
    void note_pen_may_be_down();
    bool is_count_impossible() const;
    bool is_counted_at_origin() const {
        return distance(controller_->position(), home_place()) < 0.05;
    }
    bool has_own_origin() const { return state_.memory.origin != AxisPoint{}; }
    Rect bed() const { return device().placement(page_).bed; }
    PagePoint home_place() const { return device().motion(page_).value().home; }
    AxisPoint on_axes(PagePoint place) const;
    void update_knowledge();
    void store();

    // A job's tasks get time to lift the pen when the daemon stops.
    template <class Start>
    void run_for_job(Start start) {
        runner_.run(start, [] { return Time::max(); });
    }

    MachineSetup setup_;
    ProtocolRunner runner_;
    Roster& roster_;
    std::string port_;        // the last one opened
    MachineIdentity opened_;  // its USB identity at that time
    std::function<void(const MachineKnowledge&)> publish_;
    MachineState state_;
    std::optional<MachineState> stored_;
    MachineKnowledge knowledge_;
    std::unique_ptr<Controller> controller_;
    Size page_;
    bool has_page_ = false;  // controller_->begin() has succeeded
    bool is_newly_opened_ = false;
    bool is_height_unchecked_ = false;  // Z was lost, and `home` has not been refused for that yet
    bool is_count_unchecked_ = false;   // the next lay_page() must check the count
    bool was_pen_lowered_ = false;
    Pen holder_;

    std::mutex offer_mutex_;
    std::shared_ptr<const MachineDevice> offered_;
    bool is_height_offered_ = false;
    bool is_speed_offered_ = false;
    std::atomic<bool> has_new_settings_ = false;
};

}  // namespace plotd
