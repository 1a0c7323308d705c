// The questions and commands that Grbl is given one at a time, and what it has answered so far.
#pragma once

#include "plotd/drivers/gcode/grbl_replies.hpp"
#include "plotd/drivers/kit/link/protocol_io.hpp"

namespace plotd::gcode {

class GrblDialogue {
public:
    GrblDialogue(ProtocolIo& io, Duration timeout, bool is_fluidnc)
        : io_(io), timeout_(timeout), is_fluidnc_(is_fluidnc) {}

    // Waits longer for a board that shows that it is booting.
    Task<bool> await_banner(Duration wait);

    // If the command is refused, throws Error if `must_succeed`, and otherwise returns false.
    Task<bool> command(std::string text, Duration wait, bool must_succeed);

    // Keeps the motors powered while the machine stands, from its next move on. FluidNC forgets the
    // setting when it restarts. The other firmwares store it permanently, so they get it only if
    // `is_wanted` is true.
    Task<> hold_motors(std::optional<bool> is_wanted);
    Task<> release_motors();

    // Throws for a line that means trouble. `about` is the command that it would answer.
    void check(const std::string& line, std::string_view about);

    void poll_if_due();
    Time next_poll() const { return next_poll_; }

    // For a machine at rest, which can be asked at once.
    Task<> status_at_rest();

    // Waits for the machine to stand, and for a report with the work offset as it is now.
    Task<> fresh_offset();

    // Holds the feed and waits for the machine to stand. Call it before reset(), since a reset
    // while moving loses steps. False if no report came: after a limit alarm, Grbl answers nothing
    // but a reset. Unless `is_strict`, old complaints are ignored.
    Task<bool> stop(bool is_strict);
    Task<> reset(bool has_answered);

    bool is_fluidnc() const { return is_fluidnc_; }
    double report_unit() const { return reported.is_on(13) ? 25.4 : 1; }  // mm
    Vector3 machine_position() const { return status.machine_position() * report_unit(); }

    GrblStatus status;
    GrblSettings reported;
    std::string banner;

private:
    Task<bool> await_end_of_boot();
    bool take_banner(const std::string& line);
    Task<bool> await_status(bool is_strict);
    Task<bool> await_rest_and_offset(bool is_strict);

    ProtocolIo& io_;
    Duration timeout_;
    bool is_fluidnc_;
    bool has_told_fluidnc_to_hold_ = false;
    Time next_poll_;
};

}  // namespace plotd::gcode
