// Keeps a browser up to date.
#pragma once

#include "plotd/daemon/jobs/job_registry.hpp"
#include "plotd/daemon/web/http.hpp"

namespace plotd::web {

// Sends all jobs and devices, and then those that change. A slow browser gets only the latest of
// each. It is never silent for much more than a second, so that a browser can tell a dead line.
void send_events(WebSocket& socket, ClientStream& client, JobRegistry& registry);

}  // namespace plotd::web
