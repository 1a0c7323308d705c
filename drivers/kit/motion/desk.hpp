// What an owner sets up around any pen plotter: where the paper lies, where pens are changed, how
// wide they are, and a blade.
#pragma once

#include "plotd/drivers/kit/motion/placement.hpp"
#include "plotd/protocol/option_table.hpp"

namespace plotd {

// A drag knife, whose tip trails the axis of its holder. In mm.
struct Blade {
    double offset = 0;
    double overcut = 0;

    bool is_fitted() const { return offset > 0 || overcut > 0; }
};

// The places that a machine with coarse units can go to.
struct UnitGrid {
    double pitch = 0;  // mm; 0 where it is too fine to matter
    PagePoint origin;
};

struct Desk {
    CornerOffset paper;
    std::optional<CornerOffset> park;
    Blade blade;
    bool asks_for_paper = true;
    PenValues pen_widths;    // mm; pen 0 stands for all others, and is always there
    bool is_cutter = false;  // even if its firmware allows for the blade itself

    static OptionTable options();
    static Desk read(TableReader& options);
};

// Trying again cannot mend this, so the job fails instead of being held.
class BadPenHeight : public Error {
public:
    using Error::Error;
};

// In the unit of the device's `up` and `down`.
struct PenHeights {
    double up;
    double down;
    double lowest;
    double highest;

    // Both throw BadPenHeight unless the machine can go there, and a pen at `height` is lowered.
    void check() const;
    void check_pen(double height) const;
};

inline constexpr const char* ignored_height_warning =
    "its pen has no height that can be chosen, so the pens' own were ignored";

// The stalls from which a plotter takes its pens. A single holder is a carousel of one stall.
struct Carousel {
    std::uint32_t stalls = 1;

    bool is_holder() const { return stalls == 1; }

    // Pen numbers past the last stall start again at the first.
    std::uint32_t stall_of(std::uint32_t pen) const { return (pen - 1) % stalls + 1; }
};

// How a pen plotter takes a page. Places are on that page.
struct PlotterTraits {
    bool is_turned = false;
    Carousel carousel;
    Rect bed;
    std::optional<PagePoint> park;
    Blade blade;
    std::optional<PenHeights> heights;  // unset if they cannot be chosen
    UnitGrid grid;
    bool is_axidraw = false;
    Matrix to_corner;  // from the page to the millimetres in which the paper's offset is given
    bool asks_for_paper = true;
    bool has_tool = false;  // a blade, which has no colour
    PenValues pen_widths;   // as the Desk has them
};

// On an AxiDraw, replaces the pen's height and speed with those of its AxidrawTuning.
Pen tuned(Pen pen, bool is_axidraw);

}  // namespace plotd
