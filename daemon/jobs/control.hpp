// What an operator can do to a job. Each throws Error, and changes nothing, if it does not apply
// or cannot be saved.
#pragma once

#include "plotd/daemon/jobs/job_registry.hpp"
#include "plotd/protocol/command.hpp"

namespace plotd {

// These do not wait for a machine to follow. resume_job() does draw a job that was held undrawn.
void pause_job(JobRegistry& registry, std::uint64_t id);
void cancel_job(JobRegistry& registry, std::uint64_t id, std::uint64_t stop = 0);

// Answers a stop. Gives the number of the job that goes on, which is a new one after `fit`.
std::uint64_t resume_job(JobRegistry& registry, const JobRequest& request);

// Sends the job's journal again, as a new job.
JobReport reprint_job(JobRegistry& registry, std::uint64_t id, const Open& changes);

// Takes each of the job's machines round the drawing's bounds, with the pen up.
void trace_job(JobRegistry& registry, std::uint64_t id);
void trace_on_machines(JobRegistry& registry, const JobRecord& record);

}  // namespace plotd
