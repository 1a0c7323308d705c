// Reads SVG and .svgz files as what a viewer shows of them.
#pragma once

#include <memory>
#include <string>

#include "plotd/clients/readers/kit/drawing.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"

namespace plotd {

// `name` is for messages. The drawing is in page millimetres and is not clipped to its page.
// Files that the document refers to are never read; only the fonts of the option `font` are.
std::unique_ptr<Drawing> read_svg(std::string bytes, const std::string& name,
                                  const ReadOptions& options = {});

}  // namespace plotd
