// Goes through a document in painting order, with styles, transforms and references applied.
#pragma once

#include "plotd/clients/readers/svg/figure.hpp"
#include "plotd/clients/readers/svg/style_sheet.hpp"

namespace plotd::svg {

// The document has passed check_expansion. Faults are warnings: only `sink` throws.
void walk(const Document& document, const StyleSheet& sheet, Size page, Warnings& warnings,
          const FigureSink& sink);

}  // namespace plotd::svg
