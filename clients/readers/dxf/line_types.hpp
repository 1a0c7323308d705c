// Cuts a line into the dashes of its line type, as AutoCAD fits them.
#pragma once

#include "plotd/clients/readers/dxf/gatherer.hpp"

namespace plotd::dxf {

// Appends the dashes of one stroke to `dashes`, and gives the line type's texts and shapes to the
// gatherer. An open line has a dash at each end, and a closed one a whole number of patterns. A
// line that is shorter than the pattern stays whole.
void add_dashes(Gatherer& gatherer, const Path& line, const Setting& setting, Path& dashes);

}  // namespace plotd::dxf
