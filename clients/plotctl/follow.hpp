// Reports on a job that has just been sent or resumed, and with --wait follows it to its end.
#pragma once

#include "plotd/clients/plotctl/arguments.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd::cli {

// Gives the exit status: 1 for a job that has failed or is held against the user's wish.
// `printed` are the warnings that the user has seen.
int conclude(JobReport report, const Arguments& arguments, std::vector<std::string> printed = {});

}  // namespace plotd::cli
