// The half-finished plots of format 1, which had no toolpaths and no stored machines.
#pragma once

#include "plotd/daemon/spool/store.hpp"

namespace plotd {

// Takes each plot's progress, and its machine's origin, from its old checkpoint.
void recall_version_1_plots(JobRecord& record, const Store& store);

// Makes the toolpath of a job that has such a plot, and converts its checkpoints. The record must
// have its options. Throws Error.
void complete_version_1_plots(JobRecord& record, Store& store);

}  // namespace plotd
