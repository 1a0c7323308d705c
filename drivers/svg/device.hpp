// The SVG recorder: true size in millimetres, and an Inkscape layer for each pen.
#pragma once

#include "plotd/drivers/driver.hpp"

namespace plotd::svg_recorder {

extern const Driver driver;

}  // namespace plotd::svg_recorder
