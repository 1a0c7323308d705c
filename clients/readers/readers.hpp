// The readers that the table of formats names. Each takes a whole file, and its name for messages.
// None opens a file that the drawing refers to.
#pragma once

#include <memory>

#include "plotd/clients/readers/kit/drawing.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"
#include "plotd/protocol/base/read_buffer.hpp"

namespace plotd {

using FileReader = std::unique_ptr<Drawing>(std::string bytes, const std::string& name,
                                            const ReadOptions& options);

FileReader read_dxf;
FileReader read_gcode;
FileReader read_hpgl;
FileReader read_obj;
FileReader read_pdf;  // also PostScript and Illustrator's files
FileReader read_plot;
FileReader read_stl;
FileReader read_svg;

// The text protocol, drawn as it arrives. So a fault may come after some ink.
std::unique_ptr<Drawing> stream_plot(ByteSource source, const std::string& name,
                                     const ReadOptions& options);

}  // namespace plotd
