// What must be known of a whole document before its first stroke. It is read from the styles alone,
// so it costs far less than a walk.
#pragma once

#include <map>

#include "plotd/clients/readers/kit/read_options.hpp"
#include "plotd/clients/readers/svg/style_sheet.hpp"

namespace plotd::svg {

struct PaintSummary {
    // A fill may be painted over something else.
    bool may_hide = false;

    // A layer whose name gives no pen draws in several colours. The layers are then not pens.
    bool mixes_colours = false;
    bool looks_mix_colours = false;  // the same, where every fill counts

    // Of each layer whose name gives a pen.
    struct ColourRange {
        Colour darkest = white;
        Colour palest;
    };
    std::map<std::uint32_t, ColourRange> layer_colours;

    // Such a drawing is made for a dark ground, so its white is ink.
    bool is_all_white = true;
};

PaintSummary summarise_paint(const Document& document, const StyleSheet& sheet,
                             const ReadOptions& options);

}  // namespace plotd::svg
