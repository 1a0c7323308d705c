// What it means to answer a job's stop, whichever client or button the answer comes from.
#pragma once

#include "plotd/daemon/jobs/job.hpp"

namespace plotd {

// The part with that stop, or with the present stop where the number is 0. Throws Error for a stale
// answer, or if the job does not stand.
std::size_t part_to_answer(const JobRecord& record, std::uint64_t stop);

// Takes the operator at their word: the paper is fresh, the pens are in, the loss is accepted. The
// part is then ready to go on. It may be called twice for one answer.
void answer_part(JobRecord& record, std::size_t position, PendingRequests& requests,
                 const ResumeRequest& request);

// Notes the paper and the pens that the answer to the part's stop vouches for. That alone can let a
// job start, so the answer must be saved first. Throws Error if the desk cannot be saved.
void tell_desk(const Part& part, const ResumeRequest& request, DeskMemory& desk);

// Whether this stop's answer vouches for something, so that no answer to another stop can cover it.
bool needs_own_answer(const Stop& stop);

}  // namespace plotd
