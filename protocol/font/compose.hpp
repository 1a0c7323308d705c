// Makes the characters that the Hershey fonts lack out of those that they have.
#pragma once

#include <map>

#include "plotd/protocol/font/glyph.hpp"

namespace plotd {

// `glyphs` has ASCII and Greek.
void add_composed_glyphs(std::map<char32_t, Glyph>& glyphs);

// False if `mark` is no combining accent that is known.
bool add_accent(Glyph& letter, char32_t mark);

}  // namespace plotd
