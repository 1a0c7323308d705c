// Turns what a machine reports of a job into changes of that job's state.
#pragma once

#include "plotd/daemon/jobs/job.hpp"

namespace plotd {

// `position` is the part's place among the job's parts.
std::shared_ptr<QueuedJob> make_queued_job(std::shared_ptr<Job> job, std::size_t position);

}  // namespace plotd
