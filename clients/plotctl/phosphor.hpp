// What an oscilloscope's screen would show of a recording.
#pragma once

#include <string>

#include "plotd/protocol/options.hpp"

namespace plotd::cli {

// Reads a sound file of X, Y and perhaps Z, and writes a PNG.
void draw_phosphor(const std::string& recording, const std::string& picture,
                   const Options& options);

}  // namespace plotd::cli
