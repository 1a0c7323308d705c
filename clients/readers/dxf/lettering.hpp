// Sets words, TEXT and attributes in a stroke font.
#pragma once

#include "plotd/clients/readers/dxf/gatherer.hpp"

namespace plotd::dxf {

struct TextLook {
    // What the stroke font stands in for.
    enum class Face { wide, narrow, tolerance_symbols };

    double height = 1;  // of a capital
    double width_factor = 1;
    double slant = 0;  // degrees
    double tracking = 1;
    Face face = Face::wide;
    bool is_underlined = false;
    bool is_overlined = false;
    bool is_struck = false;
};

// `font` is a family's name or a file's.
TextLook::Face face_of(std::string_view font);

// The style may be empty.
TextLook look_of(const Record& style, double height);

Affine slanted(double width, double height, double degrees);

// It starts at the origin, on the x axis.
struct Word {
    Path path;
    double width = 0;
};

// The text is in UTF-8, and may have codes such as %%d. A letter that the font lacks is a loss.
Word set_word(Gatherer& gatherer, std::string_view text, TextLook look, const Setting& setting);

void add_text(Gatherer& gatherer, const Entity& text, const Setting& setting);

// An ATTRIB or an ATTDEF.
void add_attribute(Gatherer& gatherer, const Entity& attribute, const Setting& setting);

// Shows `value` as the attribute says, on one line or as its embedded paragraphs.
void add_attribute_value(Gatherer& gatherer, const Record& attribute, std::string_view value,
                         const Setting& setting);

}  // namespace plotd::dxf
