// plotctl's commands. Each gives the exit status.
#pragma once

#include "plotd/clients/plotctl/arguments.hpp"
#include "plotd/clients/readers/kit/drawing.hpp"

namespace plotd::cli {

int run_plot(const Arguments& arguments);
int run_text(const Arguments& arguments);
int run_test_figure(const Arguments& arguments);
int run_convert(const Arguments& arguments);
int run_encode(const Arguments& arguments);
int run_listen(const Arguments& given);
int run_reprint(const Arguments& arguments);
int run_export(const Arguments& arguments);
int run_job_request(const Arguments& arguments);
int run_device_request(const Arguments& arguments);
int run_set(const Arguments& arguments);
int run_add(const Arguments& arguments);
int run_machine(const Arguments& arguments);
int run_device_change(const Arguments& arguments);
int run_setup(const Arguments& arguments);
int run_info(const Arguments& arguments);
int run_jobs(const Arguments& arguments);
int run_watch(const Arguments& arguments);
int run_devices(const Arguments& arguments);
int run_console(const Arguments& arguments);
int run_status(const Arguments& arguments);

// The rest of `plot`, once the drawing has been read.
int plot_drawing(Drawing& drawing, const Arguments& arguments);

}  // namespace plotd::cli
