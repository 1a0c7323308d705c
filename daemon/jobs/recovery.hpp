// Takes up the unfinished jobs that the last daemon left. Nothing moves again until it is resumed.
#pragma once

#include "plotd/daemon/devices/device_registry.hpp"
#include "plotd/daemon/jobs/job.hpp"

namespace plotd {

// Before the machines are made. If a machine with a plot on it has lost its stored state, and so
// its origin, this puts its position in doubt.
void doubt_lost_machines(const JobRecord& record, const Store& store);

// The quick part, which comes before clients are served: it holds the job. It sets `is_redrawing`
// if finish_recovery() is needed.
void begin_recovery(Job& job);

// The slow part: it repairs the journal, and completes the files and the toolpath.
void finish_recovery(Job& job, const DeviceRegistry& devices);

}  // namespace plotd
