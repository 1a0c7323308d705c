// Reads one sheet of a DXF file: its model as seen from above, or a layout.
#pragma once

#include <memory>

#include "plotd/clients/readers/kit/drawing.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"

namespace plotd {

std::unique_ptr<Drawing> read_dxf(std::string bytes, const std::string& name,
                                  const ReadOptions& options);

}  // namespace plotd
