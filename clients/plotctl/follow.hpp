// Reports on a job that has just been sent or resumed, and with --wait follows it to its end.
// On a terminal it asks about the job's stops.
#pragma once

#include "plotd/clients/plotctl/arguments.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd::cli {

// Gives the exit status: 1 for a job that has failed or is held against the user's wish.
int conclude(JobReport report, const Arguments& arguments);

}  // namespace plotd::cli
