// The style properties that bear on a plot, and the reading of their values.
#pragma once

#include <string_view>

#include "plotd/clients/readers/svg/style.hpp"

namespace plotd::svg {

struct StyleContext {
    const Style& parent;
    const LengthBasis& basis;
    const Document& document;
    Warnings& warnings;
    const char* where;
};

bool is_presentation_attribute(std::string_view name);

// Other properties are ignored. So is a wrong value, with a warning: a weaker one then stands.
void apply(const Declaration& declaration, const StyleContext& context, Style& style);

}  // namespace plotd::svg
