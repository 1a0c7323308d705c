// Replies as text: the lines of the text protocol, and JSON.
//
// nlohmann-json was tried for the JSON. It took 1.3 to 2.5 times as long for a status reply, and
// added two thirds to the time that this folder takes to compile. Its escapes also differ from
// those that clients have always got.
#pragma once

#include <string>

#include "plotd/protocol/reply.hpp"

namespace plotd::text {

// "ok KEY=VALUE…" or "error line=N …", after a line for each record of a list. Ends in a newline.
std::string to_lines(const Reply& reply);

// One object on one line, with every field. Ends in a newline.
std::string to_json(const Reply& reply);

}  // namespace plotd::text
