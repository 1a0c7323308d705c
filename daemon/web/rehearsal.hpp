// A dry run that is no job, and so leaves nothing in the index or the spool.
#pragma once

#include "plotd/daemon/jobs/intake.hpp"
#include "plotd/daemon/web/pictures.hpp"

namespace plotd::web {

struct Rehearsal {
    JobRecord record;
    JobOptions options;
    Picture picture;
};

// The request names one device. Throws Error for whatever would fail the job.
Rehearsal rehearse(JobRegistry& registry, WholeDrawing drawing);

}  // namespace plotd::web
