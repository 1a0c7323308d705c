// Breaks the text of an MTEXT, a leader or a dimension into lines and columns.
#pragma once

#include "plotd/clients/readers/dxf/lettering.hpp"

namespace plotd::dxf {

struct TextFrame {
    int anchor = 1;                 // 1 to 9, row by row from the top left
    double width = 0;               // of a column; 0 for no limit
    double spacing = 1;             // of lines, as a factor
    bool is_spacing_exact = false;  // rather than growing with a line's tallest letter
    std::size_t columns = 1;
    double gutter = 0;
    std::vector<double> heights;  // of the columns; the last holds for all further ones
};

// About its anchor, y up.
struct SetText {
    std::vector<std::pair<Colour, Path>> parts;
    Position shift;  // that the parts still need
    Rect box;        // `top` is the least y

    void add_to(Gatherer& gatherer, const Affine& to_page, const Setting& setting) const;

    // Round the box, at this distance.
    Path border(double margin) const;
};

// The text is as the file has it.
SetText set_text(Gatherer& gatherer, std::string_view text, const TextLook& look,
                 const TextFrame& frame, const Setting& setting);

// Groups 3, and then group 1.
std::string whole_text(const Record& record);

// `columns` is the object that DXF 2018 embeds in an MTEXT, and may be empty.
void add_paragraphs_of(Gatherer& gatherer, const Record& mtext, const Record& columns,
                       std::string_view text, const Setting& setting);

void add_paragraphs(Gatherer& gatherer, const Entity& mtext, const Setting& setting);

}  // namespace plotd::dxf
