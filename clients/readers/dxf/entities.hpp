// Gathers what a DXF file's model space shows, layer by layer.
#pragma once

#include "plotd/clients/readers/dxf/curves.hpp"
#include "plotd/clients/readers/dxf/document.hpp"
#include "plotd/clients/readers/kit/omissions.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"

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

// What one layer loses. It counts only if that layer is to be drawn.
struct LayerLosses {
    const Layer* layer;
    Omissions omissions;
};

struct GatheredInk {
    std::vector<LayerInk> inks;  // in the order in which the layers first draw
    std::vector<LayerLosses> losses;
    Omissions remarks;
};

// `fills` is what the user has asked for, if anything. Throws Error, as "NAME:LINE: cause".
GatheredInk gather_ink(Document& document, std::optional<FillMode> fills);

}  // namespace plotd::dxf
