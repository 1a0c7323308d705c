// Makes flags of the rows of the option tables.
#pragma once

#include <CLI/CLI.hpp>

#include "plotd/protocol/option_table.hpp"

namespace plotd::cli {

// The flags store their text in `given`, unchecked. It must outlive the parsing, as must `spec`.
void add_job_flag(CLI::App& app, const OptionSpec& spec, Options& given);
CLI::Option* add_reading_flag(CLI::App& app, const OptionSpec& spec, Options& given);

}  // namespace plotd::cli
