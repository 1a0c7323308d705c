// One client's conversation, in either protocol, from its first byte to its last.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "plotd/daemon/server/channel.hpp"
#include "plotd/daemon/spool/spool.hpp"

namespace plotd {

struct SessionTerms {
    std::optional<std::string> token;  // that the client must give first
    std::optional<std::string>
        refusal;  // set if the client is only to be told why it is not served
    std::function<std::uint64_t()> count_connections;
};

// Returns when the client has gone or the daemon stops, with its job complete on disk.
void run_session(Channel& channel, Spool& spool, const SessionTerms& terms);

}  // namespace plotd
