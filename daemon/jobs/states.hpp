// Every change of state that a job can make on one of its devices. docs/architecture.md has the
// same table as a diagram.
#pragma once

#include <span>
#include <vector>

#include "plotd/daemon/spool/record.hpp"

namespace plotd {

enum class JobEvent {
    take_up,     // its machine starts on it
    pause,       // it has no machine yet, or its machine has lifted the pen
    resume,      // for a machine
    next_copy,   // its machine has fed a sheet, and needs nobody
    draw_again,  // for a file: it is resumed, and drawn from the journal
    hold,        // a fault, a restart of the daemon, or an incomplete drawing
    complete,
    fail,
    cancel,
};

struct Transition {
    JobEvent event;
    std::vector<JobState> from;
    JobState to;
};

std::span<const Transition> transitions();

bool allows(const Part& part, JobEvent event);

// These two are the only places where a part's state changes. An event that its state does not
// allow is the programmer's mistake, and throws std::logic_error.
void apply_event(Part& part, JobEvent event, std::string reason = "");

// For the events `pause` and `hold`. The stop gets its number when the job is saved.
void apply_event(Part& part, JobEvent event, Stop stop);

// Applies to each part what follows from the end of the job's input, which is done, failed or
// cancelled. A part that needs the whole drawing is held if the journal has some of it.
void close_input(JobRecord& record, JobState outcome, const std::string& reason,
                 bool files_are_written);

}  // namespace plotd
