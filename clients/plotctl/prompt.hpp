// Puts a job's stop to the user at a terminal, and gives the daemon their answer.
#pragma once

#include "plotd/clients/plotctl/arguments.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd::cli {

bool has_someone_to_ask(const Arguments& arguments);

// Throws away what has been typed and not read, so that it cannot answer the next question.
void forget_typing();

// Asks until the user has chosen a remedy, or somebody else has answered the stop. Gives the report
// of the job that goes on. Gives nothing if the user leaves the job standing.
std::optional<JobReport> ask_about_stop(const JobReport& stopped, const Arguments& arguments);

}  // namespace plotd::cli
