// Sets TEXT, ATTRIB and MTEXT in a stroke font.
#pragma once

#include "plotd/clients/readers/dxf/curves.hpp"
#include "plotd/clients/readers/dxf/document.hpp"

namespace plotd::dxf {

// Both give strokes in the world, and add characters without a glyph to `missing`.
Path set_line(const Record& text, const Document& document, const Matrix& to_world,
              std::u32string& missing);
Path set_paragraphs(const Record& text, const Document& document, const Matrix& to_world,
                    std::u32string& missing);

}  // namespace plotd::dxf
