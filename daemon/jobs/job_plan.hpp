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

// Writes the names of the devices and the page into `request`. It may ask an idle machine for its
// size. Throws Error for an unknown device or a bad option.
JobPlan plan_job(JobRegistry& registry, Open& request);

}  // namespace plotd
