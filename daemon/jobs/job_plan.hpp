// What a request to open a job comes to on its devices, before there is a job.
#pragma once

#include "plotd/daemon/jobs/job_registry.hpp"

namespace plotd {

struct PlannedJob {
    JobOptions options;
    JobRecord record;                // without a number
    std::vector<AnyDevice> devices;  // one for each part
    bool is_journalled = false;
    std::shared_lock<std::shared_mutex> devices_kept;  // no reload changes them meanwhile
};

// Writes what a reprint must keep into `request`, such as the names of the devices. Throws Error
// for an unknown device or a bad option. A silent machine can make it wait.
PlannedJob plan_job(JobRegistry& registry, Open& request);

}  // namespace plotd
