// Gathers what a DXF file's model space shows, layer by layer.
#pragma once

#include "plotd/clients/readers/dxf/curves.hpp"
#include "plotd/clients/readers/dxf/document.hpp"
#include "plotd/clients/readers/kit/omissions.hpp"

namespace plotd::dxf {

inline constexpr std::size_t max_block_nesting = 64;
inline constexpr double max_points = 20'000'000;  // with blocks and patterns written out

// In millimetres, y down.
struct LayerInk {
    const Layer* layer;
    std::vector<Path> outlines;  // each is one stroke, which may go on in another
    std::vector<Path> strokes;   // of text and patterns
    std::vector<std::vector<Path>> fills;
};

// In the order in which the layers first draw. Throws Error, as "NAME:LINE: cause".
std::vector<LayerInk> gather_ink(Document& document, Omissions& omissions);

}  // namespace plotd::dxf
