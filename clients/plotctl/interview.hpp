// Asks the user questions, a line at a time. The end of the input throws Error.
#pragma once

#include <string>
#include <vector>

namespace plotd::cli {

// An empty answer stands for `usual`.
std::string ask_text(const std::string& question, const std::string& usual);
bool ask_yes(const std::string& question, bool usual);

// Gives the first word of a choice. The answer may be that word, or its number. The first choice is
// the usual one.
std::string ask_choice(const std::string& question, const std::vector<std::string>& choices);

void await_enter(const std::string& request);

}  // namespace plotd::cli
