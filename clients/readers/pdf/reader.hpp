// Reads PDF and PostScript by having Poppler and Ghostscript turn a page into SVG.
#pragma once

#include <memory>

#include "plotd/clients/readers/kit/drawing.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"

namespace plotd {

// For .pdf, .ai, .eps and .ps alike: the first bytes say which it is.
std::unique_ptr<Drawing> read_pdf(std::string bytes, const std::string& name,
                                  const ReadOptions& options);

}  // namespace plotd
