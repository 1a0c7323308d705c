// The style properties that bear on a plot, and the reading of their values.
#pragma once

#include <string_view>

#include "plotd/clients/readers/svg/style.hpp"

namespace plotd::svg {

struct StyleContext {
    const Style& parent;
    const LengthBasis& basis;
    const CssColour& current_colour;
    const Document& document;
    Warnings& warnings;
    const char* where;
};

bool is_presentation_attribute(std::string_view name);
bool is_known_property(std::string_view name);

// Other properties are ignored. So is a wrong value, with a warning: a weaker one then stands,
// unless the wrong one came from var().
void apply(const Declaration& declaration, const StyleContext& context, Style& style);

}  // namespace plotd::svg
