// The web console: its pages, and the routes under /api.
#pragma once

#include "plotd/daemon/jobs/spool.hpp"
#include "plotd/daemon/server/seat.hpp"
#include "plotd/daemon/web/access.hpp"

namespace plotd::web {

struct ConsoleTerms {
    Access access;
    std::filesystem::path socket;
    std::function<Status()> status;
};

// One browser's connection, from its first byte to its last.
void run_console(Channel& channel, Seat& seat, Spool& spool, const ConsoleTerms& terms);

}  // namespace plotd::web
