// The options that say how a file is read. Each row is plotctl's flag of that name, a keyword in
// Python, and a field in the console. The reader asks for its value by name.
#pragma once

#include "plotd/protocol/option_table.hpp"

namespace plotd {

const OptionTable& all_reading_options();

// The ones that the console offers. None names a file, as that file would be the daemon's.
const OptionTable& reading_options();

// Why a job that is drawn again cannot take one.
inline constexpr std::string_view only_for_reading =
    "it says how a file is read, and a job keeps only its drawing. Plot the file again with it.";

}  // namespace plotd
