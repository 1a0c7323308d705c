// The jobs of one machine, in their order, and what each must ask before it starts.
#pragma once

#include <mutex>

#include "plotd/daemon/machine/queued_job.hpp"
#include "plotd/drivers/machine_device.hpp"

namespace plotd {

// Safe to call from any thread. It never talks to the machine, so a client need not wait for that.
class JobQueue {
public:
    using JobPointer = std::shared_ptr<QueuedJob>;

    explicit JobQueue(DeskMemory& desk) : desk_(desk) {}

    void add(JobPointer job);
    std::vector<JobPointer> unfinished() const;

    // Null if no job has its paper on the bed.
    JobPointer on_bed() const;

    // The job that is on the bed; else the first that is ready, or that waits in its turn.
    JobPointer front() const;

    // Whether a job other than this one has the machine, or wants it.
    bool has_active_job_besides(const QueuedJob* job) const;

    // Sets or clears the stop of each job that has not started. Only a job
    // that could start at once asks for paper or a pen.
    void review(const MachineDevice& device);

    // Claims the machine for the job, after which no other job asks for paper or a pen. Nothing
    // unless the job is still in front and needs no stop.
    std::optional<ResumeRequest> take_up(QueuedJob& job, const MachineDevice& device);

private:
    void review_all(const MachineDevice& device);
    void review_desk(QueuedJob& job, const QueuedJob::Snapshot& seen, const MachineDevice& device);

    DeskMemory& desk_;
    std::mutex review_mutex_;
    mutable std::mutex jobs_mutex_;
    mutable std::vector<JobPointer> jobs_;
};

}  // namespace plotd
