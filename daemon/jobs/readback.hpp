// Reads a job's journal back, for reprints, exports and pictures. Each function throws Error if the
// job has no journal.
#pragma once

#include "plotd/daemon/jobs/job_registry.hpp"
#include "plotd/daemon/jobs/whole_drawing.hpp"
#include "plotd/protocol/command.hpp"

namespace plotd {

JobRecord journalled_record(JobRegistry& registry, std::uint64_t id);

// What a job's client said, with the defaults that the job was made with, and without the options
// that held only for the first time.
WholeDrawing journalled_drawing(JobRegistry& registry, std::uint64_t id);

Chunk fetch_journal(JobRegistry& registry, const Fetch& request);

}  // namespace plotd
