// Keeps a browser up to date.
#pragma once

#include "plotd/daemon/jobs/job_registry.hpp"
#include "plotd/daemon/web/http.hpp"

namespace plotd::web {

// Sends all jobs and devices, and then those that change. A slow browser gets only the latest of
// each.
void send_events(WebSocket& socket, ClientStream& client, JobRegistry& registry);

}  // namespace plotd::web
