// Makes a job of a file that a browser sent.
#pragma once

#include <filesystem>

#include "plotd/daemon/web/http.hpp"

namespace plotd::web {

// Makes a dry run of it that keeps its journal, and gives that job's report as JSON. `socket` is
// the daemon's own.
std::string try_upload(const HttpRequest& request, const std::filesystem::path& socket,
                       const ClientStream& client);

}  // namespace plotd::web
