// Decides where a plot starts, and where its page lies. It moves nothing, unless told to home.
#pragma once

#include "plotd/daemon/machine/connection.hpp"
#include "plotd/daemon/machine/queued_job.hpp"
#include "plotd/daemon/spool/checkpoint.hpp"

namespace plotd {

struct PlotStart {
    FrozenPlacement frozen;
    PageMapping mapping;
    Checkpoint checkpoint;
    bool is_first = false;  // the page is placed as the machine is now
};

// The machine has changed since this job was prepared. Other jobs may still run on it.
class UnsuitableJob : public Refusal {
public:
    using Refusal::Refusal;
};

// Throws a Refusal if the job's blade or dip, or the owner's own lines, do not suit the machine
// now.
void check_preparation(const MachineConnection& connection, const JobRecord& record,
                       std::optional<PagePoint> dip);

// Both need the job's page to be laid on the machine. They throw a Refusal that says what to do.
PlotStart plan_start(MachineConnection& connection, const QueuedJob& job,
                     const ResumeRequest& request, const DeskState& desk);
PageMapping present_mapping(const MachineConnection& connection, const JobRecord& record,
                            const Part& part, std::optional<CornerOffset> offset);

}  // namespace plotd
