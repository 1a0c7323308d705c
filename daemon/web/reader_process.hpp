// Has a file that a browser sent read by plotctl, in a process with limits. The daemon reads no
// drawing files.
#pragma once

#include <filesystem>

#include "plotd/daemon/web/http.hpp"

namespace plotd::web {

// Only the ending of the browser's name for a file becomes part of a path.
std::string file_name_for(const std::string& name);

// Runs in `folder`, and gives what it printed. An HttpError has its complaint, in which the file
// is called `name`.
std::string run_plotctl(const std::vector<std::string>& arguments,
                        const std::filesystem::path& folder, const std::string& name,
                        const ClientStream& client);

}  // namespace plotd::web
