// The table of file formats that can be read.
#pragma once

#include <filesystem>
#include <memory>

#include "plotd/clients/readers/kit/drawing.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"

namespace plotd {

// The format goes by the ending of `path` or, if that is unknown, by its content. Standard input is
// "-", and goes by its first bytes.
std::unique_ptr<Drawing> open_drawing(const std::string& path, const ReadOptions& options = {});

// A warning for each of the options that mean nothing for the format of `path`.
std::vector<std::string> unused_options(const std::string& path, const ReadOptions& options);

// ".svg", in lower case.
std::string ending_of(const std::filesystem::path& file);

// Whether a reading option is likely to matter to such a file.
bool takes_option(const std::string& path, std::string_view name);

// Such as "SVG, PDF and DXF".
std::string formats_that_take(const OptionSpec& option);

}  // namespace plotd
