// Reads the files of Illustrator 8 and before that only name the procedures which they need.
// Rhino, CorelDRAW and cutters' programs write them, and no PostScript interpreter can run them.
#pragma once

#include "plotd/clients/pdf_page/objects.hpp"

namespace plotd::pdf {

// Makes `file` a PDF of one page. The page is `box`, grown to hold every path. Throws Error for
// artwork that is more than paths and plain text.
void translate_illustrator(std::string_view program, const Rect& box, QPDF& file);

}  // namespace plotd::pdf
