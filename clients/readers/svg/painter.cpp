#include "plotd/clients/readers/svg/painter.hpp"

#include "plotd/protocol/geometry/colour_words.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

bool is_white(const std::optional<CssColour>& paint) {
    return paint && look_alike(paint->colour, white);
}

// Programs round a page and its background differently.
bool covers(const Rect& bounds, Size page) {
    return bounds.contains(
        Rect{page.width * 0.01, page.height * 0.01, page.width * 0.99, page.height * 0.99});
}

bool shows_whole_page(const Clipping& clip, Size page) {
    for (const ClipPath* link = clip.get(); link != nullptr; link = link->outer.get()) {
        if (link->parts.size() != 1 || link->parts[0].clip || !is_rectangle(link->parts[0].path) ||
            !covers(link->parts[0].path.bounds(), page)) {
            return false;
        }
    }
    return true;
}

bool overlap(const Rect& a, const Rect& b) {
    return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

// As it shows on white paper.
Colour faded(const CssColour& paint) {
    Colour colour;
    for (const std::uint32_t channel : channels_of(paint.colour)) {
        colour.rgb =
            colour.rgb << 8 | static_cast<std::uint32_t>(255.5 - paint.alpha * (255 - channel));
    }
    return colour;
}

// What is left of a line beneath a fill that is this opaque can hardly be seen.
constexpr double least_hiding_alpha = 0.95;

// A hairline is how files mark a cut, so it is drawn although a screen hardly shows it. A stroke
// under 0.001 mm in its own fill's colour is no such mark, only a leftover of the export.
bool has_token_stroke(const Figure& figure) {
    constexpr double finest_hairline = 0.001;  // mm
    return figure.stroke_width < finest_hairline && figure.fill->colour == figure.stroke->colour;
}

Pens::ByLayer layers_as_pens(std::span<const Layer> layers, const ReadOptions& options,
                             const PaintSummary& summary) {
    if (options.by_colour() || layers.empty() || layers.front().is_plain_group) {
        return Pens::ByLayer::none;
    }
    return summary.mixes_colours ? Pens::ByLayer::numbered : Pens::ByLayer::all;
}

}  // namespace

Painter::Painter(Canvas& canvas, Size page, std::span<const Layer> layers,
                 const ReadOptions& options, const PaintSummary& summary, Warnings& warnings)
    : canvas_(canvas),
      page_(page),
      pens_(layers, layers_as_pens(layers, options, summary), options.is_pdf_page, warnings),
      effects_(layers, warnings),
      warnings_(warnings),
      tracer_(canvas),
      fills_(options.fills().value_or(FillMode::outline)),
      has_paper_(options.is_pdf_page),
      is_all_white_(summary.is_all_white),
      has_appearance_(!options.fills() || fills_ == FillMode::paint),
      numbers_pens_by_layer_(options.numbers_pens_by_layer) {}

void Painter::paint(const Figure& figure) {
    if (std::exchange(group_, figure.group.number) != figure.group.number) {
        inked_before_group_ = inked_;
    }
    const bool is_filled = figure.fill && has_area(figure.path);
    is_fill_pending_ = is_filled;
    is_stroke_pending_ = figure.stroke.has_value();
    audience_ = draws_paper_ ? Audience::lines : Audience::all;  // rasters had the first walk
    if (!takes_as_paper(figure)) {
        draw_with_pen(figure, is_filled);
    }
    if (has_appearance_ && !draws_paper_) {
        show_the_rest(figure, is_filled);
    }
    if (appearance_.audience != Audience::all) {
        show({});
    }
}

// A raster also shows what a pen leaves out, such as the paper and shadows.
void Painter::show_the_rest(const Figure& figure, bool is_filled) {
    audience_ = Audience::looks;
    if (is_fill_pending_) {
        send_shape(figure, {});
    }
    if (is_stroke_pending_) {
        stroke(figure, std::nullopt, is_filled);
    }
}

void Painter::draw_with_pen(const Figure& figure, bool is_filled) {
    if (figure.is_stroked_later && fills_ == FillMode::outline) {
        return send_shape(figure, {.edges = BeginFill::Edges::hide});
    }
    if (is_filled && figure.shading.has_no_edge && !figure.stroke && fills_ == FillMode::outline &&
        !draws_paper_) {
        has_left_out_paper_ = true;
        return warn("soft shadows and highlights have no edge to draw", figure);
    }
    const std::optional<CssColour> ink = figure.stroke ? stroke_ink(figure) : std::nullopt;
    if (is_filled) {
        paint_fill(figure, ink);
    } else if (!figure.stroke) {
        return warn("lines without a stroke are invisible, and are left out", figure, Concern::all);
    }
    const bool has_inked_fill = is_filled && fills_ != FillMode::none && !is_paper(*figure.fill);
    if (!(ink && stroke(figure, ink, has_inked_fill)) && !has_inked_fill) {
        return;
    }
    if ((ink || fills_ == FillMode::outline) && (ink ? figure.stroke : figure.fill)->alpha < 1) {
        warn("translucent shapes are drawn at full strength", figure);
    }
    inked_ = figure.bounds.united(inked_.value_or(figure.bounds));
}

// A fill hides all that is beneath it or nothing. So in a translucent group it can hide only where
// there is no ink beneath the group.
bool Painter::is_see_through(const Figure& figure) const {
    const bool lies_on_ink = inked_before_group_ && overlap(*inked_before_group_, figure.bounds);
    return figure.shading.is_see_through ||
           figure.fill->alpha < least_hiding_alpha * (lies_on_ink ? 1 : figure.group.opacity);
}

// A stroke in the paper's colour shows only against a fill. An outline leaves that fill bare, so
// the stroke takes the fill's ink. Where the file has no paper of its own, a white stroke may be
// meant for a white pen.
std::optional<CssColour> Painter::stroke_ink(const Figure& figure) {
    if (fills_ != FillMode::outline || !is_paper(*figure.stroke) || !pens_.goes_by_colour(figure)) {
        return figure.stroke;
    }
    if (figure.fill && !is_paper(*figure.fill)) {
        return figure.fill;
    }
    const std::optional<CssColour> behind = backdrop_.ink_behind(figure);
    const bool may_be_for_white_pen = !has_paper_ && !figure.fill;
    if (!behind && may_be_for_white_pen) {
        return figure.stroke;
    }
    has_left_out_paper_ |= !behind;
    return behind;
}

// Every fill is sent, as it may hide something. The job's options decide whether it does.
void Painter::paint_fill(const Figure& figure, const std::optional<CssColour>& stroke) {
    using Edges = BeginFill::Edges;
    const bool is_blank = is_paper(*figure.fill);
    if (fills_ == FillMode::outline && !(is_blank && is_see_through(figure))) {
        backdrop_.add(figure, is_blank ? std::nullopt : figure.fill);
    }
    if (fills_ == FillMode::none) {
        send_shape(figure, {.edges = Edges::hide});
        if (!stroke) {
            warn("shapes without a stroke are left out", figure);
        }
    } else if (is_blank) {
        send_shape(figure, {.colour = white, .edges = stroke ? Edges::cut : Edges::hide});
        has_left_out_paper_ |= !stroke;
    } else if (fills_ == FillMode::outline) {
        outline(figure, stroke);
    } else {
        fill(figure);
    }
}

// White takes no pen of its own: it is not hatched, and at most hides what is beneath.
void Painter::fill(const Figure& figure) {
    if (!is_white(figure.fill)) {
        Figure unstroked = figure;
        unstroked.stroke.reset();
        take_pen(unstroked, *figure.fill);
    }
    if (figure.fill->alpha < 1) {
        warn("translucent fills are made paler", figure);
    }
    send_shape(figure, {.colour = faded(*figure.fill), .hatches = fills_ == FillMode::hatch});
}

// A stroke draws the shape's own edges, so a stroked fill adds only the edges that a clip cuts.
void Painter::outline(const Figure& figure, const std::optional<CssColour>& stroke) {
    warn("filled shapes are drawn as outlines", figure);
    take_pen(figure, stroke ? *stroke : *figure.fill);
    if (draws_paper_ && !stroke && covers(figure.bounds, page_)) {
        // The page's own edges do not count as those of a fill.
        begin_ink(figure, {});
        return tracer_.trace_rings(figure.path);
    }
    // To the daemon, white is the paper. So on dark paper the two colours change places.
    const Colour own = is_see_through(figure) ? figure.fill->colour : faded(*figure.fill);
    const Colour colour = is_white(figure.fill) && stroke ? paper_ : own;
    send_shape(figure,
               {.colour = colour, .edges = stroke ? BeginFill::Edges::cut : BeginFill::Edges::all});
}

void Painter::send_shape(const Figure& figure, BeginFill command) {
    command.rule = figure.rule;
    command.is_see_through = is_see_through(figure);
    is_fill_pending_ = false;
    begin_ink(figure, {.colour = faded(*figure.fill)});
    if (has_appearance_ && figure.fill->alpha < 1) {
        warn("translucent fills are made paler", figure, Concern::looks);
    }
    canvas_.begin_fill(command);
    if (figure.shading.has_gradient && command.edges != BeginFill::Edges::none &&
        !is_paper(*figure.fill)) {
        // So that its edge does not blend into a neighbour of the one colour that is known of it.
        canvas_.vertex({.colour = command.colour});
    }
    tracer_.trace_rings(figure.path);
    canvas_.end_shape();
}

void Painter::begin_ink(const Figure& figure, const Appearance& appearance) {
    tracer_.set_clip(figure.clip, figure.bounds);
    if (is_hidden_ == figure.is_chosen) {
        is_hidden_ = !figure.is_chosen;
        canvas_.command(SelectPen{.number = std::max(number_, 1U), .is_hidden = is_hidden_});
    }
    show({appearance.colour, appearance.width, audience_});
}

void Painter::show(const Appearance& appearance) {
    if (has_appearance_ && std::exchange(appearance_, appearance) != appearance) {
        canvas_.command(appearance);
    }
}

// Without an ink it keeps the present pen. False if nothing of the stroke shows.
bool Painter::stroke(const Figure& figure, const std::optional<CssColour>& ink, bool is_filled) {
    is_stroke_pending_ = false;
    const bool needs_area = is_filled && figure.dashes == nullptr && has_token_stroke(figure);
    bool is_drawn = false;
    (figure.dashes != nullptr ? *figure.dashes : figure.path)
        .for_each_subpath([&](Subpath subpath) {
            if (shows(figure, subpath) && (!needs_area || has_area(subpath))) {
                if (!std::exchange(is_drawn, true)) {
                    if (ink) {
                        take_pen(figure, *ink);
                    }
                    const Appearance own{faded(*figure.stroke), pen_width(figure)};
                    const bool is_as_pen = ink && own == Appearance{pen_->colour, pen_->width};
                    begin_ink(figure, is_as_pen ? Appearance{} : own);
                }
                tracer_.trace(subpath, false);
            }
        });
    return is_drawn;
}

// A rectangle that backs the page gives the paper its colour.
bool Painter::takes_as_paper(const Figure& figure) {
    if (!figure.fill || draws_paper_ || !is_rectangle(figure.path) ||
        (inked_ && overlap(*inked_, figure.bounds))) {
        return false;
    }
    const bool is_backing = covers(figure.bounds, page_) && shows_whole_page(figure.clip, page_) &&
                            (!figure.stroke || figure.stroke->colour == figure.fill->colour);
    if (!is_backing) {
        return false;
    }
    if (!is_white(figure.fill)) {
        warn("a fill that backs the page is taken as the paper, and is not drawn", figure);
    }
    if (is_white(figure.fill) && look_alike(paper_, white)) {
        is_fill_pending_ = is_stroke_pending_ = false;  // a raster starts white
    }
    paper_ = figure.fill->colour;
    has_paper_ = true;
    has_left_out_paper_ = true;
    return true;
}

// On any pale paper, white is no ink either.
bool Painter::is_paper(const CssColour& paint) const {
    const bool is_pale = std::ranges::min(channels_of(paper_)) >= 208;
    return !draws_paper_ && !is_all_white_ &&
           (look_alike(paint.colour, paper_) || (is_white(paint) && is_pale));
}

bool Painter::shows(const Figure& figure, Subpath subpath) {
    if (subpath.size() == 1) {
        return false;
    }
    if (figure.has_caps || has_length(subpath)) {
        return true;
    }
    warn("dots are invisible without a round or square stroke-linecap, and are left out", figure,
         audience_ == Audience::looks ? Concern::looks : Concern::all);
    return false;
}

void Painter::take_pen(const Figure& figure, const CssColour& paint) {
    const Pen& pen = pens_.choose(figure, paint.colour);
    if (!pens_.goes_by_colour(figure) && pen.colour != paint.colour) {
        warn("shapes of other colours are drawn with the pen of their layer", figure);
    }
    const std::uint32_t number =
        numbers_pens_by_layer_ ? std::min(figure.innermost_layer + 1, max_pen_number) : pen.number;
    if (&pen == pen_ && number == number_ && is_hidden_ != figure.is_chosen &&
        !(figure.is_chosen && effects_.has_changes(figure.innermost_layer))) {
        return;
    }
    pen_ = &pen;
    number_ = number;
    is_hidden_ = !figure.is_chosen;
    SelectPen command{.number = number,
                      .colour = pen.colour,
                      .width = pen.width,
                      .label = pen.label,
                      .is_hidden = is_hidden_};
    if (figure.is_chosen) {
        effects_.apply(figure.innermost_layer, command);
    }
    canvas_.command(command);
}

void Painter::warn(std::string_view message, const Figure& figure, Concern concern) {
    if (figure.is_chosen) {
        warnings_.add(message, figure.where, has_appearance_ ? concern : Concern::all);
    }
}

}  // namespace plotd::svg
