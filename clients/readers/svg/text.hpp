// Sets a <text> element in a stroke font.
#pragma once

#include "plotd/clients/readers/svg/path.hpp"
#include "plotd/clients/readers/svg/style.hpp"

namespace plotd::svg {

// Characters of one style, as strokes in the element's user units.
struct TextRun {
    Style style;
    Path path;
};

std::vector<TextRun> set_text(const Element& text, const Style& style, Cascade& cascade,
                              const LengthBasis& basis, Warnings& warnings);

}  // namespace plotd::svg
