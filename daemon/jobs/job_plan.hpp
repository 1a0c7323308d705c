// What a request to open a job comes to on its devices, before there is a job.
#pragma once

#include "plotd/daemon/jobs/job_registry.hpp"

namespace plotd {

struct JobPlan {
    JobOptions options;
    JobRecord record;                // without a number
    std::vector<AnyDevice> devices;  // one for each part
    bool is_journalled = false;
};

// Has the job's machines tell what its plan depends on. A silent machine makes this wait, so call
// it before keep_devices().
void ask_machines(const DeviceRegistry& devices, const Open& request);

// Writes what a reprint must keep into `request`, such as the names of the devices. Throws Error
// for an unknown device or a bad option.
JobPlan plan_job(JobRegistry& registry, Open& request);

}  // namespace plotd
