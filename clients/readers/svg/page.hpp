// The size of the page that a document asks for.
#pragma once

#include "plotd/clients/readers/svg/style_sheet.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd::svg {

// From the root's width and height, else its viewBox, else the extent of the drawing.
// The document has passed check_expansion. Throws Error for a size outside the page size limit.
Size read_page(const Document& document, const StyleSheet& sheet, const Source& source,
               Warnings& warnings);

}  // namespace plotd::svg
