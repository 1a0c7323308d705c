// Replies as text: the lines of the text protocol, and JSON.
#pragma once

#include <string>

#include "plotd/protocol/reply.hpp"

namespace plotd::text {

// "ok KEY=VALUE…" or "error line=N …", after a line for each record of a list. Ends in a newline.
std::string to_lines(const Reply& reply);

// One object on one line, with every field. Ends in a newline.
std::string to_json(const Reply& reply);

}  // namespace plotd::text
