// Goes through a document in painting order, with styles, transforms and references applied.
#pragma once

#include "plotd/clients/readers/svg/figure.hpp"
#include "plotd/clients/readers/svg/style_sheet.hpp"
#include "plotd/clients/readers/svg/typeface.hpp"

namespace plotd::svg {

// In millimetres.
struct PageFrame {
    Size size;
    Position corner;  // where it lies, from the corner of the root
    Size root = size;
    double pixel = mm_per_pixel;
    double inch = css_dpi;  // in user units, for lengths such as "10mm" within the drawing
    double rounding = 0;    // how far the root may reach beyond a page that is a paper's size
};

struct WalkOptions {
    PageFrame page;
    std::vector<bool>
        chosen_layers;  // by their place among the layers; empty for the whole drawing

    std::shared_ptr<Typeface> typeface = open_typeface("");

    // If set, `typeface` is only for the lines, and the looks have text in the document's own
    // fonts.
    std::function<Typeface*()> own_fonts;

    // Called as the walk enters a layer, even an empty one. 0 stands for no parent.
    std::function<void(std::uint32_t layer, std::uint32_t parent, bool is_chosen)> on_layer;
};

// Faults are warnings. It throws only past a limit, or if `sink` does.
void walk(const Document& document, const StyleSheet& sheet, const WalkOptions& walk_options,
          Warnings& warnings, const FigureSink& sink);

}  // namespace plotd::svg
