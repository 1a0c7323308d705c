// One client's conversation, in either protocol, from its first byte to its last.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "plotd/daemon/jobs/job_registry.hpp"
#include "plotd/daemon/server/client_stream.hpp"
#include "plotd/daemon/server/connection_slot.hpp"

namespace plotd {

inline constexpr const char* server_name = "plotd/" PLOTD_VERSION;

struct SessionOptions {
    std::optional<std::string> token;  // that the client must give first
    std::function<Status()> status;
    std::string console_link;  // empty if there is no console
};

// Returns when the client has gone or the daemon stops, with its job complete on disk.
void run_session(ClientStream& client, ConnectionSlot& slot, JobRegistry& registry,
                 const SessionOptions& options);

}  // namespace plotd
