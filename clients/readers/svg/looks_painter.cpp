#include "plotd/clients/readers/svg/looks_painter.hpp"

#include "plotd/protocol/geometry/colour_words.hpp"

namespace plotd::svg {
namespace {

// A pen of this colour can give the others as tones.
Colour furthest_from(Colour paper, Colour a, Colour b) {
    return contrast_between(b, paper) > contrast_between(a, paper) ? b : a;
}

bool ends_at_start_unclosed(const Path& path) {
    bool has_open = false;
    bool has_closed = false;
    path.for_each_subpath([&](Subpath subpath) {
        has_closed |= subpath.back().role == Role::close;
        has_open |= subpath.size() > 2 && subpath.back().at == subpath.front().at;
    });
    return has_open && !has_closed;
}

}  // namespace

LooksPainter::LooksPainter(Canvas& canvas, Tracer& tracer, std::span<const Layer> layers,
                           const ReadOptions& options, const PaintSummary& summary)
    : canvas_(canvas),
      tracer_(tracer),
      summary_(summary),
      pens_(layers, summary.looks_mix_colours, options, discarded_),
      is_wanted_(options.wants_looks()) {}

void LooksPainter::set_paper(Colour under_lines, Colour under_looks) {
    if (std::exchange(paper_under_lines_, under_lines) != under_lines) {
        show({.audience = Audience::lines, .paper = under_lines});
    }
    if (std::exchange(paper_, under_looks) != under_looks) {
        show({.audience = Audience::looks, .paper = under_looks});
    }
    if (shown_.paper) {
        show({});
    }
}

void LooksPainter::begin_figure(const Figure& figure, Facts facts) {
    figure_ = &figure;
    facts_ = facts;
    const bool is_shown = is_wanted_ && figure.audience != Audience::lines;
    is_fill_pending_ = is_shown && facts.has_fill;
    is_stroke_pending_ = is_shown && facts.has_stroke;
}

// The lines have a fill before its stroke, and never share a part that would be out of turn.
void LooksPainter::begin_lines(Part part, const std::optional<SelectPen>& pen) {
    if (part != first_part() && is_pending(first_part())) {
        send_alone(first_part());
    }
    set_clip();
    if (!is_wanted_) {
        return select(pen, Audience::all);
    }
    if (!std::exchange(is_pending(part), false)) {
        show({.audience = Audience::lines});
        return select(pen, Audience::lines);
    }
    const std::optional<SelectPen> own = take_pen(part);
    if (own == pen) {
        select(pen, Audience::all);
    } else {
        select(pen, Audience::lines);
        select(own, Audience::looks);
    }
    show(appearance_of(part, Audience::all));
}

void LooksPainter::finish_figure() {
    for (const Part part : {first_part(), Part::fill, Part::stroke}) {
        if (is_pending(part)) {
            send_alone(part);
        }
    }
}

void LooksPainter::send_alone(Part part) {
    const Figure& figure = *figure_;
    is_pending(part) = false;
    set_clip();
    select(take_pen(part), Audience::looks);
    show(appearance_of(part, Audience::looks));
    if (part == Part::fill) {
        canvas_.begin_fill({.rule = figure.rule,
                            .edges = BeginFill::Edges::all,
                            .is_see_through = facts_.is_see_through});
        tracer_.trace_rings(figure.path);
        return canvas_.end_shape();
    }
    figure.stroked_path().for_each_subpath([&](Subpath subpath) {
        if (figure.shows(subpath)) {
            tracer_.trace(subpath, false);
        }
    });
}

// Both views have the same clip stack.
void LooksPainter::set_clip() {
    if (shown_.audience != Audience::all && (figure_->clip || tracer_.has_clip())) {
        show({});
    }
    const double reach = is_wanted_ && figure_->stroke ? figure_->stroke_reach() : 0;
    tracer_.set_clip(figure_->clip, figure_->bounds, reach);
}

// What has the paper's colour takes no pen.
std::optional<SelectPen> LooksPainter::take_pen(Part part) {
    const Figure& figure = *figure_;
    const Gradient* const gradient =
        part == Part::fill ? figure.fill_gradient : figure.stroke_gradient;
    Colour ink =
        gradient != nullptr ? paper_ : (part == Part::fill ? figure.fill : figure.stroke)->colour;
    for (const Gradient::Stop& stop :
         gradient != nullptr ? std::span(gradient->stops) : std::span<const Gradient::Stop>()) {
        ink = stop.opacity > 0 && !is_bare(stop.colour, paper_)
                  ? furthest_from(paper_, ink, stop.colour)
                  : ink;
    }
    if (!is_bare(ink, paper_)) {
        const auto range = summary_.layer_colours.find(figure.layer);
        if (!pens_.goes_by_colour(figure) && range != summary_.layer_colours.end()) {
            ink = furthest_from(paper_, furthest_from(paper_, ink, range->second.darkest),
                                range->second.palest);
        }
        pens_.take(figure, ink);
    }
    return pens_.change_for(figure);
}

// A hairline that is part of its shape's own colour is not seen where that meets its like.
bool LooksPainter::leaves_border_to_fill() const {
    bool are_all_rings = figure_->dashes == nullptr;
    figure_->path.for_each_subpath([&](Subpath subpath) { are_all_rings &= has_area(subpath); });
    return are_all_rings && !is_bare(figure_->fill->colour, paper_) &&
           (look_alike(figure_->fill->colour, figure_->stroke->colour) ||
            is_bare(figure_->stroke->colour, paper_));
}

Appearance LooksPainter::appearance_of(Part part, Audience audience) const {
    const Figure& figure = *figure_;
    const CssColour& paint = part == Part::fill ? *figure.fill : *figure.stroke;
    const Gradient* const gradient =
        part == Part::fill ? figure.fill_gradient : figure.stroke_gradient;
    Appearance appearance{
        .colour = paint.colour, .audience = audience, .opacity = std::min(paint.alpha, 1.0)};
    if (gradient != nullptr) {
        appearance.gradient = *gradient;
        appearance.opacity = 1;
    }
    if (facts_.has_fill && facts_.has_stroke) {
        appearance.is_doubled = leaves_border_to_fill() == (part == Part::stroke);
    }
    if ((part == Part::stroke || appearance.is_doubled) && figure.stroke_width > 0 &&
        std::isfinite(figure.stroke_width) && !figure.is_single_line) {
        appearance.width = figure.stroke_width;
        appearance.shape = figure.stroke_shape;
        appearance.shape.is_open = figure.dashes == nullptr && ends_at_start_unclosed(figure.path);
    }
    // The lines leave out a stroke in the paper's colour only where it cannot be seen.
    appearance.is_soft = part == Part::fill
                             ? figure.shading.has_no_edge && !figure.stroke
                             : audience == Audience::looks && is_bare(paint.colour, paper_);
    return appearance;
}

void LooksPainter::select(const std::optional<SelectPen>& pen, Audience audience) {
    if (!pen) {
        return;
    }
    if (shown_.audience != audience) {
        show({.audience = audience});
    }
    canvas_.command(*pen);
}

// Translucent strokes darken each other only if an Appearance stands between them.
void LooksPainter::show(const Appearance& appearance) {
    if (appearance != shown_ || appearance.opacity < 1) {
        shown_ = appearance;
        canvas_.command(appearance);
    }
}

}  // namespace plotd::svg
