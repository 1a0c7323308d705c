// Figures that a DXF file only names: the shapes of standard line types, and tolerances' symbols.
#pragma once

#include "plotd/clients/readers/dxf/curves.hpp"

namespace plotd::dxf {

inline constexpr std::string_view shape_from_a_file = "shapes from a font file are left out";

// Those of AutoCAD's ltypeshp.shx. The path is empty for any other.
Path standard_shape(std::string_view name);
Path standard_shape(std::string_view file, int number);

// What a small letter stands for in the font gdt.shx, within a square of 1 by 1 or a little wider.
// The path is empty for any other character.
Path tolerance_symbol(char letter);

}  // namespace plotd::dxf
