// The flags that say how a drawing's file is read, and how a model is seen.
#pragma once

#include <CLI/CLI.hpp>

#include "plotd/clients/readers/kit/read_options.hpp"

namespace plotd::cli {

// The flags write into the second argument, which must outlive the parsing.
void add_reading_options(CLI::App& parent, ReadOptions& reading);
void add_model_options(CLI::App& parent, ModelView& view);
void add_spin_options(CLI::App& app, ModelView& view);

}  // namespace plotd::cli
