// One job on one machine, from its checkpoint until it is done, paused, cancelled or held.
#pragma once

#include "plotd/daemon/jobs/job.hpp"
#include "plotd/daemon/machine/rig.hpp"

namespace plotd {

struct Ticket {
    std::shared_ptr<Job> job;
    std::size_t position;  // among the job's parts

    Part part() const {
        return job->look([&](const JobRecord& record) { return record.parts[position]; });
    }

    void update(const std::function<void(Part&)>& change) const {
        job->update([&](JobRecord& record) { change(record.parts[position]); });
    }
};

// Both leave the part in its next state, whatever happens, and call `release` just before that.
void plot(Rig& rig, const Ticket& ticket, const std::function<void()>& release);
void cancel_plot(Rig& rig, const Ticket& ticket, const std::function<void()>& release);

// Tells a rig that has never been connected what an earlier daemon knew of the machine.
void take_over(Rig& rig, const Ticket& ticket);

// Keeps with a waiting job what the operator has since said of the machine's position.
void hand_back(Rig& rig, const Ticket& ticket);

}  // namespace plotd
