// How a job's input has ended, and what that makes of its record.
#pragma once

#include "plotd/daemon/spool/record.hpp"

namespace plotd {

struct Ending {
    JobState outcome;  // done, failed or cancelled
    std::string reason;
    bool is_held_back = false;  // nothing has been drawn of what was gathered
    bool is_hopeless = false;   // resuming could not help, so no part is held
    bool is_postponed = false;  // the daemon is stopping, and the next one has a journal to draw

    // The first fault stays the reason.
    void fail(const std::string& cause) {
        reason = outcome == JobState::done ? cause : reason;
        outcome = JobState::failed;
    }
};

// Why a job that has ended well has nothing to draw, if it has nothing. A drawing that lies wholly
// out of reach is not empty if its machine is to stop and offer a fit.
std::optional<std::string> emptiness_of(const JobRecord& record, bool stops_for_loss);

void conclude(JobRecord& record, const Ending& ending);

// The journal has the whole drawing, but the daemon is stopping before it has all been drawn.
void postpone(JobRecord& record, const std::function<bool(std::size_t part)>& is_display);

}  // namespace plotd
