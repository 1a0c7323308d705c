// Renders jobs and drafts for a browser. Each call throws Error for whatever would fail the job.
#pragma once

#include "plotd/daemon/jobs/whole_drawing.hpp"
#include "plotd/daemon/web/preview.hpp"

namespace plotd::web {

// The job must have a journal.
Picture picture_of(JobRegistry& registry, const JobRecord& record, const Budget& budget);
std::string svg_of(JobRegistry& registry, const JobRecord& record, const Budget& budget);

// A dry run that is no job, and so leaves nothing in the index or the spool.
struct Rehearsal {
    JobRecord record;
    Picture picture;
    std::optional<KeptToolpath> toolpath;  // for a plotter
};

// The request names one device.
Rehearsal rehearse(JobRegistry& registry, WholeDrawing drawing, const Budget& budget);

}  // namespace plotd::web
