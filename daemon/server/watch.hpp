// Lets a session wait for jobs to change.
#pragma once

#include "plotd/daemon/jobs/job_registry.hpp"
#include "plotd/daemon/server/client_stream.hpp"

namespace plotd {

// The job's report once `is_settled` holds for its record, or at the deadline. Throws StreamError
// if the client hangs up or the daemon stops first.
JobReport await_job(ClientStream& client, JobRegistry& registry, std::uint64_t id,
                    const std::function<bool(const JobRecord&)>& is_settled,
                    ClientStream::Deadline deadline = std::nullopt);

// Calls `tell` for every change of the job's state, and four times a second for its progress, until
// the job is over. If `id` is 0, it reports on all jobs and does not end by itself.
void watch_jobs(ClientStream& client, JobRegistry& registry, std::uint64_t id,
                const std::function<void(const JobReport&)>& tell);

}  // namespace plotd
