// Sets a <text>, a <flowRoot>, or a <foreignObject> that is a label.
#pragma once

#include "plotd/clients/readers/svg/text_path.hpp"
#include "plotd/clients/readers/svg/typeface.hpp"

namespace plotd::svg {

// Characters of one style, in the element's user units.
struct TextRun {
    Style style;
    Path path;
};

struct TextTools {
    const Document& document;
    Cascade& cascade;
    Typeface& typeface;
    Warnings& warnings;
    TextPaths& paths;
};

// True if anything but blanks is written in the node, at any depth.
bool has_words(pugi::xml_node node);

std::vector<TextRun> set_text(const Element& text, const Style& style, const LengthBasis& basis,
                              const TextTools& tools);

}  // namespace plotd::svg
