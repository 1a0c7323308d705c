// One job on one machine, from its checkpoint until it is done, paused, cancelled or held.
#pragma once

#include "plotd/daemon/machine/connection.hpp"
#include "plotd/daemon/machine/queued_job.hpp"

namespace plotd {

// Both deal with any fault themselves, and leave the machine standing. The caller reports the stop.
PlotStop run_plot(MachineConnection& connection, QueuedJob& job, const ResumeRequest& request);

// For a job that was cancelled while it was paused or held.
PlotStop cancel_plot(MachineConnection& connection, const QueuedJob& job);

// Why a job is held that does not fit.
std::string overflow_reason(double cut_mm);

}  // namespace plotd
