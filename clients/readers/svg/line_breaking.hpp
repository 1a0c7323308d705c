// Breaks text into lines, and gives each character its place.
#pragma once

#include <limits>

#include "plotd/clients/readers/svg/text_area.hpp"

namespace plotd::svg {

// How far a line reaches from its baseline, with its leading.
struct LineExtent {
    double above = 0;
    double below = 0;

    double height() const { return above + below; }
    LineExtent united(LineExtent other) const {
        return {std::max(above, other.above), std::max(below, other.below)};
    }
};

struct TextAlign {
    double share = 0;  // of a line's spare room, which lies before it
    bool is_justified = false;
};

// One character, in user units.
struct FlowItem {
    enum class Kind {
        letter,
        hyphen,  // or any letter after which a line may end
        space,   // a line may end after it, and it then takes no room
        line_end,
        area_end,
    };

    Kind kind = Kind::letter;
    double advance = 0;
    LineExtent extent;
    TextAlign align;  // a line's first item decides
    Position at;      // on the baseline
};

// Lines of one width, as many as are needed. A word that is too long overhangs.
struct Column {
    Room room;
    double top = 0;
    double height = std::numeric_limits<double>::infinity();
    double vertical_share = 0;        // of the spare height, which lies above the text
    std::optional<double> align;      // in place of the items' own
    bool starts_on_baseline = false;  // `top` is the first line's
};

// These two give the number of items that fit. Only in a column do the others get a place too.
std::size_t flow_into(std::span<const TextArea> areas, std::span<FlowItem> items,
                      const Budget& budget);
std::size_t flow_into(const Column& column, std::span<FlowItem> items);

}  // namespace plotd::svg
