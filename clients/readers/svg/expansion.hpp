// Refuses a document that <use> makes too large, without expanding it.
#pragma once

#include "plotd/clients/readers/svg/document.hpp"
#include "plotd/clients/readers/svg/style_sheet.hpp"

namespace plotd::svg {

// To work out the element's style and to read its attributes, once.
std::uint64_t steps_to_visit(const Element& element, const Document& document,
                             const StyleSheet& sheet);

// Throws an Error that names the limit.
// Gives false if the document has references that only a walk can measure.
bool check_expansion(const Document& document, const StyleSheet& sheet);

}  // namespace plotd::svg
