// Encodes commands as the binary protocol's requests.
#pragma once

#include <cstdint>
#include <string>

#include "plotd/protocol/command.hpp"

namespace plotd::binary {

// Appends one framed request. A fault about it will name `line`, unless that is 0.
void append_request(std::string& out, const Command& command, std::uint64_t line = 0);

}  // namespace plotd::binary
