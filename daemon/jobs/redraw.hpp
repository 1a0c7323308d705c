// Draws a job again from its journal: after a crash, or for a job that was held before it was
// drawn.
#pragma once

#include "plotd/daemon/devices/device_registry.hpp"
#include "plotd/daemon/jobs/job.hpp"

namespace plotd {

// Cuts off what a crash has left torn at the end of an open journal. Throws Error.
void mend_journal(Job& job);

// Writes the files of the parts that are open or plotting, over what they had begun. Makes the
// toolpath too, unless it is whole. A checkpoint in the old toolpath is kept only as far as the two
// agree. A display gets the drawing only if its part has been resumed. Changes the record in memory
// only. Throws Error.
void redraw(Job& job, const DeviceRegistry& devices);

// False if a plot would fail to read all of it.
bool is_toolpath_intact(const Job& job);

}  // namespace plotd
