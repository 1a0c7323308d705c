// Reads a DXF file's model space as seen from above, with a pen for each layer.
#pragma once

#include <memory>

#include "plotd/clients/readers/kit/drawing.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"

namespace plotd {

std::unique_ptr<Drawing> read_dxf(std::string bytes, const std::string& name,
                                  const ReadOptions& options);

}  // namespace plotd
