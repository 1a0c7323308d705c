// The options that say how a file is read. plotctl carries them out, and the console offers them.
#pragma once

#include "plotd/protocol/option_table.hpp"

namespace plotd {

// Each is plotctl's flag of the same name. Those that name a file are not among them.
const OptionTable& reading_options();

}  // namespace plotd
