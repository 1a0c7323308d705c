// Decides where a plot goes on, and where its page lies. It moves nothing.
#pragma once

#include "plotd/daemon/machine/connection.hpp"
#include "plotd/daemon/machine/queued_job.hpp"
#include "plotd/daemon/spool/checkpoint.hpp"

namespace plotd {

struct PlotStart {
    FrozenPlacement frozen;
    PageMapping mapping;
    Checkpoint checkpoint;
    bool is_first = false;  // no ink has fallen on this sheet yet
};

// Both need the job's page to be laid on the machine. They throw a Refusal that says what to do.
PlotStart plan_start(MachineConnection& connection, const QueuedJob& job,
                     const ResumeRequest& request);
PageMapping present_mapping(const MachineConnection& connection, const JobRecord& record,
                            const Part& part, std::optional<CornerOffset> offset);

// Adds to a cause that the job can only begin again.
std::string with_restart_advice(std::string_view cause, std::uint64_t job);

}  // namespace plotd
