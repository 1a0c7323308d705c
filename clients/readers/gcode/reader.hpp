// Reads G-code as what a pen in the tool's place would draw.
#pragma once

#include <memory>

#include "plotd/clients/readers/kit/drawing.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"

namespace plotd {

std::unique_ptr<Drawing> read_gcode(std::string bytes, const std::string& name,
                                    const ReadOptions& options);

}  // namespace plotd
