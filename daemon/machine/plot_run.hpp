// One job on one machine, from its checkpoint until it is done, paused, cancelled or held.
#pragma once

#include "plotd/daemon/machine/connection.hpp"
#include "plotd/daemon/machine/queued_job.hpp"

namespace plotd {

// Both deal with any fault themselves, and leave the machine standing. The caller reports the end.
RunEnd run_plot(MachineConnection& connection, DeskMemory& desk, QueuedJob& job,
                const ResumeRequest& request);

// For a job that was cancelled while it was paused or held.
RunEnd cancel_plot(MachineConnection& connection, DeskMemory& desk, const QueuedJob& job);

}  // namespace plotd
