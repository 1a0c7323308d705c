// Sends what a viewer shows of each figure, as its Appearance. Where the Painter sends the same
// path for a pen's lines, the two share it.
#pragma once

#include "plotd/clients/readers/svg/paint_summary.hpp"
#include "plotd/clients/readers/svg/pen_picker.hpp"
#include "plotd/clients/readers/svg/tracer.hpp"

namespace plotd::svg {

class LooksPainter {
public:
    enum class Part { fill, stroke };

    // What the Painter has found out about the figure.
    struct Facts {
        bool has_fill;
        bool has_stroke;
        bool is_see_through;
    };

    LooksPainter(Canvas& canvas, Tracer& tracer, std::span<const Layer> layers,
                 const ReadOptions& options, const PaintSummary& summary);

    LayerEffects& layer_effects() { return pens_.layer_effects(); }

    // Tones are measured from these colours. They are sent even if the looks are not.
    void set_paper(Colour under_lines, Colour under_looks);
    Colour paper() const { return paper_; }

    // The figure must last until finish_figure().
    void begin_figure(const Figure& figure, Facts facts);

    // Sends all that must come before this part's path. `pen` is the change of the lines' pen.
    void begin_lines(Part part, const std::optional<SelectPen>& pen);

    // Sends the parts that the lines have not shared.
    void finish_figure();

    void finish() { show({}); }

private:
    using Audience = Appearance::Audience;

    bool& is_pending(Part part) {
        return part == Part::fill ? is_fill_pending_ : is_stroke_pending_;
    }
    Part first_part() const { return figure_->is_stroke_first ? Part::stroke : Part::fill; }
    void send_alone(Part part);
    void set_clip();
    std::optional<SelectPen> take_pen(Part part);
    Appearance appearance_of(Part part, Audience audience) const;
    bool leaves_border_to_fill() const;
    void select(const std::optional<SelectPen>& pen, Audience audience);
    void show(const Appearance& appearance);

    Canvas& canvas_;
    Tracer& tracer_;
    const PaintSummary& summary_;
    Warnings discarded_;  // the lines' pens have the same to say
    PenPicker pens_;
    bool is_wanted_;
    Colour paper_ = white;  // under the looks
    Colour paper_under_lines_ = white;
    Appearance shown_;
    const Figure* figure_ = nullptr;
    Facts facts_{};
    bool is_fill_pending_ = false;
    bool is_stroke_pending_ = false;
};

}  // namespace plotd::svg
