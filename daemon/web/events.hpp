// Keeps a browser up to date.
#pragma once

#include "plotd/daemon/jobs/spool.hpp"
#include "plotd/daemon/web/http.hpp"

namespace plotd::web {

// Sends all jobs and devices, and then those that change. A slow browser gets only the latest of
// each.
void send_events(WebSocket& socket, Channel& channel, Spool& spool);

}  // namespace plotd::web
