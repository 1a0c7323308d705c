// One job on one machine, from its checkpoint until it is done, paused, cancelled or held.
#pragma once

#include "plotd/daemon/machine/connection.hpp"
#include "plotd/daemon/machine/shared_job.hpp"

namespace plotd {

struct QueuedJob {
    std::shared_ptr<SharedJob> job;
    std::size_t position;  // among the job's parts

    Part part() const {
        return job->look([&](const JobRecord& record) { return record.parts[position]; });
    }

    void update_and_save(const std::function<void(Part&)>& change) const {
        job->update_and_save([&](JobRecord& record) { change(record.parts[position]); });
    }
};

// Both leave the part in its next state, whatever happens, and call `release` just before that.
void run_plot(MachineConnection& connection, const QueuedJob& job,
              const std::function<void()>& release);
void cancel_plot(MachineConnection& connection, const QueuedJob& job,
                 const std::function<void()>& release);

// Tells a rig that has never been connected what an earlier daemon knew of the machine.
void take_over(MachineConnection& connection, const QueuedJob& job);

// Keeps with a waiting job what the operator has since said of the machine's position.
void hand_back(MachineConnection& connection, const QueuedJob& job);

}  // namespace plotd
