// The questions and commands that Grbl is given one at a time, and what it has answered so far.
#pragma once

#include "plotd/drivers/gcode/grbl_replies.hpp"
#include "plotd/drivers/kit/link/protocol_io.hpp"

namespace plotd::gcode {

class GrblDialogue {
public:
    // FluidNC's banner can be changed or switched off, hence `may_lack_banner`.
    GrblDialogue(ProtocolIo& io, Duration patience, bool may_lack_banner)
        : io_(io), patience_(patience), may_lack_banner_(may_lack_banner) {}

    Task<bool> await_banner(Duration wait);
    Task<> command(std::string text, Duration wait, bool must_succeed);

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
    // but a reset. Unless `is_strict`, old complaints are passed over.
    Task<bool> stop(bool is_strict);
    Task<> reset(bool has_answered);

    GrblStatus status;
    GrblSettings reported;
    std::string banner;

private:
    Task<bool> await_status(Duration wait, bool is_strict);
    Task<bool> await_rest_and_offset(Duration wait, bool is_strict);

    ProtocolIo& io_;
    Duration patience_;
    bool may_lack_banner_;
    Time next_poll_;
};

}  // namespace plotd::gcode
