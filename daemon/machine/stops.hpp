// The stops that are not about paper or pens, each worded once.
#pragma once

#include "plotd/daemon/spool/record.hpp"
#include "plotd/drivers/kit/motion/placement.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd {

inline constexpr const char* position_may_be_lost = "the machine may have lost its position";
inline constexpr std::string_view position_notice =
    "The machine may have lost its position; resume checks that before it moves.";

// The machine has no fault, but what was asked cannot be done safely. Nothing has moved. A job that
// is refused is held with this stop.
class Refusal : public Error {
public:
    explicit Refusal(Stop stop) : Error(stop.message), stop_(std::move(stop)) {}
    explicit Refusal(std::string message) : Refusal(Stop{StopKind::fault, std::move(message)}) {}

    const Stop& stop() const { return stop_; }

private:
    Stop stop_;
};

// Appends to the stop's message, after a full stop.
void add_sentence(Stop& stop, std::string_view sentence);

// The operator has paused the job, or has yet to start it.
Stop operator_stop(std::string message = "");

// `resume` tries again. A plot that has started can also begin again.
Stop fault_stop(std::string message, bool has_started = false);

// The job can only begin again.
Stop restart_stop(std::string_view cause, std::uint64_t job);

// The machine was replaced in the middle of this plot.
Stop replaced_machine_stop(std::uint64_t job);

// The job's drawing broke off.
Stop incomplete_stop(std::string_view cause);

// What is known of a machine whose position is in doubt.
struct PositionDoubt {
    enum class Count {
        is_void,    // it is known not to say where the carriage is
        at_origin,  // it says that the carriage is at the origin
        elsewhere,  // it says that the carriage is at `counted`
        uncertain,
    };

    std::string machine;
    std::string cause;
    Count count = Count::uncertain;
    AxisPoint counted;  // from the origin
    bool has_switches = false;
    bool has_z_pen = false;  // whose zero only the operator can find
    bool has_own_origin = false;
};

Stop position_stop(const PositionDoubt& doubt);

// The operator has homed the machine, so the stop must not ask for that again. It keeps its number.
void note_position_found(Stop& stop, std::string_view device);

// For a start that was refused just after the operator was asked for these pens. The operator may
// have resumed without putting them in.
void add_pen_reminder(const std::vector<WantedPen>& pens, Stop& stop);

// Whether the part would lose ink that its operator has not agreed to lose, and the stop for that.
bool has_loss(const JobRecord& record, const Part& part);
std::optional<Stop> loss_stop(const JobRecord& record, const Part& part);

}  // namespace plotd
