// The web console: its pages, and the routes under /api.
#pragma once

#include "plotd/daemon/jobs/job_registry.hpp"
#include "plotd/daemon/server/session.hpp"
#include "plotd/daemon/web/access.hpp"
#include "plotd/daemon/web/drafts.hpp"

namespace plotd::web {

struct ConsoleOptions {
    Access access;
    SessionOptions session;  // for a page that draws; it has given the token already
    std::shared_ptr<Drafts> drafts = std::make_shared<Drafts>();
};

// One browser's connection, from its first byte to its last.
void run_console(ClientStream& client, ConnectionSlot& slot, JobRegistry& registry,
                 const ConsoleOptions& options);

}  // namespace plotd::web
