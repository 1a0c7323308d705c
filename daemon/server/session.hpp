// One client's conversation, in either protocol, from its first byte to its last.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "plotd/daemon/jobs/spool.hpp"
#include "plotd/daemon/server/channel.hpp"
#include "plotd/daemon/server/seat.hpp"

namespace plotd {

inline constexpr const char* server_name = "plotd/" PLOTD_VERSION;

struct SessionTerms {
    std::optional<std::string> token;  // that the client must give first
    std::function<Status()> status;
    std::string console_link;  // empty if there is no console
};

// Returns when the client has gone or the daemon stops, with its job complete on disk.
void run_session(Channel& channel, Seat& seat, Spool& spool, const SessionTerms& terms);

}  // namespace plotd
