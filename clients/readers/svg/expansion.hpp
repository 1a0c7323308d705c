// Refuses a document that <use> makes endless or too large, without expanding it.
#pragma once

#include "plotd/clients/readers/svg/document.hpp"
#include "plotd/clients/readers/svg/style_sheet.hpp"

namespace plotd::svg {

// Throws an Error that names the limit. After it has returned, a walk is bounded in depth and work.
void check_expansion(const Document& document, const StyleSheet& sheet, const Source& source);

}  // namespace plotd::svg
