// Runs another program on a file, within limits.
#pragma once

#include "plotd/protocol/base/child_process.hpp"

namespace plotd::pdf {

// Runs it in `folder`, which is also its temporary folder. Throws Error with its complaint, or with
// the name of its Debian package if it is missing. `package` is null for a program of our own.
ChildOutcome run_converter(const std::vector<std::string>& command, const char* package,
                           const std::filesystem::path& folder);

}  // namespace plotd::pdf
