// Parses a line of the text protocol, by the tables of commands that syntax.hpp declares.
#pragma once

#include "plotd/protocol/command.hpp"
#include "plotd/protocol/text/words.hpp"

namespace plotd::text {

// What follows `move` or `draw`. These two are not in the table because they are read in batches.
Point parse_vertex(Words& words, Action action);

// Any other line that is not blank.
Command parse_command(Words& words);

}  // namespace plotd::text
