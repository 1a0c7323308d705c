// Reads the codes in the text of an MTEXT.
#pragma once

#include "plotd/clients/readers/dxf/lettering.hpp"

namespace plotd::dxf {

// Lengths are in heights of the MTEXT's capitals.
struct ParagraphLook {
    std::optional<int> alignment;  // 0 is left, 1 the centre and 2 right
    double indent = 0;
    double first_indent = 0;  // on top of that
};

struct TextPiece {
    enum class Kind { letters, stack, space, tab, paragraph, column };

    Kind kind;
    std::string text;  // of a stack: its upper part, one of / # ^, and its lower part
    TextLook look;
    Colour colour;
    ParagraphLook paragraph;
};

// The last piece ends a paragraph.
std::vector<TextPiece> pieces_of(std::string_view text, const TextLook& look,
                                 const Setting& setting);

}  // namespace plotd::dxf
