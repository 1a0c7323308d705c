// A <foreignObject> that holds only words, as draw.io and Mermaid write their labels.
#pragma once

#include "plotd/clients/readers/svg/line_breaking.hpp"

namespace plotd::svg {

// False if it has anything that only a browser can lay out, such as a table, a list or a border.
bool is_html_label(const Element& foreign_object, Cascade& cascade);

// What starts a new line.
bool is_html_block(const Element& element);

// The style of an HTML element, with what its tag implies.
Style html_style_of(const Element& element, Style parent, const LengthBasis& basis,
                    Cascade& cascade);

// Where its words go.
Column column_of_label(const Element& foreign_object, const Style& style, const LengthBasis& basis,
                       Cascade& cascade);

}  // namespace plotd::svg
