// Reads .plot files: one job in the text protocol.
#pragma once

#include <memory>

#include "plotd/clients/readers/kit/drawing.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"
#include "plotd/protocol/base/read_buffer.hpp"

namespace plotd {

std::unique_ptr<Drawing> read_plot(std::string bytes, const std::string& name,
                                   const ReadOptions& options = {});

// Draws each line as it arrives, so a fault is found only when it is reached, by draw().
std::unique_ptr<Drawing> stream_plot(ByteSource source, const std::string& name,
                                     const ReadOptions& options = {});

}  // namespace plotd
