// Reads plotctl's words forgivingly: `help`, either spelling, and a hint for a typing mistake.
#pragma once

#include <CLI/CLI.hpp>

namespace plotd::cli {

// In the reverse order that CLI11 takes. `plotctl help plot` becomes `plotctl plot --help`.
std::vector<std::string> words_to_parse(int argc, char** argv);

// After a failed parse: a message that names the first unknown command or flag; empty if there is
// none.
std::string unknown_word(const CLI::App& app, const std::vector<std::string>& words);

}  // namespace plotd::cli
