// What it means to answer a job's stop, whichever client or button the answer comes from.
#pragma once

#include "plotd/daemon/jobs/job.hpp"

namespace plotd {

// The part with that stop, or with the present stop where the number is 0. Throws Error for a stale
// answer, or if the job does not stand.
std::size_t part_to_answer(const JobRecord& record, std::uint64_t stop);

// Accepts the operator's answer: the paper is fresh, the pens are in, the loss is accepted. The
// part is then ready to go on. It may be called twice for one answer.
void answer_part(JobRecord& record, std::size_t position, PendingRequests& requests,
                 const ResumeRequest& request);

// Records the paper and the pens that the answer confirms. That record alone can let a job start,
// so the answer must be saved first. Throws Error if the desk cannot be saved.
void update_desk(const Part& part, const ResumeRequest& request, DeskMemory& desk);

// True if the operator must confirm something, such as a pen, so that an answer to another stop
// does not count for this one.
bool needs_own_answer(const Stop& stop);

}  // namespace plotd
