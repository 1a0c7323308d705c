// Reads HP-GL and HP-GL/2 files, bare or wrapped in PCL or PJL.
#pragma once

#include <memory>

#include "plotd/clients/readers/kit/drawing.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"

namespace plotd {

std::unique_ptr<Drawing> read_hpgl(std::string bytes, const std::string& name,
                                   const ReadOptions& options);

}  // namespace plotd
