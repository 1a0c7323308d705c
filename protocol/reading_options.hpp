// The options that say how a file is read. plotctl carries them out, and the console offers them.
#pragma once

#include "plotd/protocol/option_table.hpp"

namespace plotd {

// Each is plotctl's flag of the same name. Those that name a file are not among them.
const OptionTable& reading_options();

// Why a job that is drawn again cannot take one.
inline constexpr std::string_view only_for_reading =
    "it says how a file is read, and a job keeps only its drawing. Plot the file again with it.";

}  // namespace plotd
