// plotctl's commands. Each gives the exit status.
#pragma once

#include "plotd/clients/plotctl/arguments.hpp"

namespace plotd::cli {

int run_plot(const Arguments& arguments);
int run_convert(const Arguments& arguments);
int run_reprint(const Arguments& arguments);
int run_export(const Arguments& arguments);
int run_job_request(const Arguments& arguments);
int run_device_request(const Arguments& arguments);
int run_jobs(const Arguments& arguments);
int run_watch(const Arguments& arguments);
int run_devices(const Arguments& arguments);
int run_status(const Arguments& arguments);

}  // namespace plotd::cli
