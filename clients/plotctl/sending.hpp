// Makes a job of a drawing and the command line, and sends it.
#pragma once

#include "plotd/client.hpp"
#include "plotd/clients/plotctl/arguments.hpp"
#include "plotd/clients/readers/kit/drawing.hpp"

namespace plotd::cli {

// The command line has the last word over the file.
Open job_for(const Drawing& drawing, const Arguments& arguments);

// The report has the drawing's own warnings too, which differ for a job that shows its looks.
JobReport send(Drawing& drawing, Open job, Client& client, const Arguments& arguments);

}  // namespace plotd::cli
