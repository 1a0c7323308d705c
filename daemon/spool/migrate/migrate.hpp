// Brings a state folder of format 1 or 2 up to the present format.
#pragma once

#include "plotd/daemon/spool/store.hpp"

namespace plotd {

// Runs at the start, before any job is taken up. A job whose journal cannot be read is left without
// options, and is tried again at the next start. The toolpaths and checkpoints that format 1 lacks
// are made later, job by job, as that needs the pipeline.
void migrate_store(Store& store);

}  // namespace plotd
