// The SVG recorder: true size in millimetres, and an Inkscape layer for each pen.
#pragma once

#include "plotd/drivers/driver.hpp"

namespace plotd::svg_recorder {

std::unique_ptr<Device> make_device(DeviceSetup& setup);

}  // namespace plotd::svg_recorder
