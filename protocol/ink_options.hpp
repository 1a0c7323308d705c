// The job options that say how areas and wide strokes become ink.
#pragma once

#include "plotd/protocol/option_table.hpp"
#include "plotd/protocol/pen_values.hpp"
#include "plotd/protocol/shape_commands.hpp"

namespace plotd {

// The enumerators follow the choices of `fill`.
enum class FillStyle { outline, hatch, solid, concentric, spiral, none };

// Such a style draws an area as a viewer shows it.
inline bool is_true_to_look(FillStyle style) {
    return style >= FillStyle::solid && style <= FillStyle::spiral;
}

// What a job's devices add to its options. It is stored with the job.
struct Outfit {
    bool has_cutter = false;
    PenValues pen_widths;  // of the first plotter
};

struct InkOptions {
    std::optional<FillStyle> fill;  // unset leaves it to each fill
    PerPen<FillStyle> pen_fills;
    std::optional<bool> has_stroke_width;
    Hatching hatching;
    PenValues pen_angles;
    bool hatches = false;  // even on a device that can fill
    bool tones_by_pen = true;
    PerPen<Colour> pen_colours;
    std::optional<Colour> paper;
    bool may_weld = true;
    bool hatches_as_seen = false;  // with `fill=hatch`, fills hide each other

    // These two are no options. The plan sets the first, and a rendering the second.
    Outfit outfit;
    bool paints = false;  // every device paints the drawing's Appearance

    std::optional<FillStyle> style_for(std::uint32_t pen) const {
        const std::optional<FillStyle> own = value_for(pen_fills, pen);
        return own ? own : fill;
    }

    Hatching hatching_for(std::uint32_t pen) const {
        return Hatching{value_for(pen_angles, pen)}.over(hatching);
    }

    bool fills_as_seen() const { return (fill && is_true_to_look(*fill)) || !pen_fills.empty(); }

    // A blade cannot fill, so the outline is the nearest that it comes to a solid shape.
    bool welds() const {
        return outfit.has_cutter && may_weld && !hatches && pen_fills.empty() &&
               (!fill || is_true_to_look(*fill));
    }
    bool widens_strokes() const { return has_stroke_width.value_or(fills_as_seen() || welds()); }

    // The visible part of each area is worked out, and then turned into strokes.
    bool composes() const {
        return !paints && (fills_as_seen() || hatches_as_seen || welds() || widens_strokes());
    }
    bool shows_appearance() const { return paints || composes(); }

    // A raster paints unless it is asked for strokes. Other devices that can paint do so for
    // `solid`.
    bool asks_to_paint() const { return fill == FillStyle::solid && !hatches && pen_fills.empty(); }
    bool lets_rasters_paint() const {
        return asks_to_paint() || (!fill && !widens_strokes() && pen_fills.empty());
    }

    static OptionTable table();
    static InkOptions read(TableReader& options);
};

// The rows of the options that a file's reader takes too, and passes on to the job.
OptionTable options_of_readers_and_jobs();

// From `angle`, `spacing`, `cross`, `zigzag` and `inset`, each after `prefix`.
Hatching read_hatching(OptionReader& options, const std::string& prefix);

// Throws Error for a spacing that is too small.
double checked_spacing(double spacing);

// As parse_colour(), but it also takes "black" and "white", and needs no #.
Colour parse_ink_colour(std::string_view text);

}  // namespace plotd
