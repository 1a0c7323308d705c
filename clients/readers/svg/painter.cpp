#include "plotd/clients/readers/svg/painter.hpp"

#include "plotd/protocol/geometry/colour_words.hpp"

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

// A hairline is how files mark a cut, so it is drawn although a screen hardly shows it. A stroke
// under 0.001 mm in its own fill's colour is no such mark, only a leftover of the export.
bool has_token_stroke(const Figure& figure) {
    constexpr double finest_hairline = 0.001;  // mm
    return figure.stroke_width < finest_hairline && figure.fill->colour == figure.stroke->colour;
}

}  // namespace

Painter::Painter(Canvas& canvas, Size page, std::span<const Layer> layers,
                 const ReadOptions& options, const PaintSummary& summary, Warnings& warnings)
    : canvas_(canvas),
      page_(page),
      pens_(layers, summary.mixes_colours, options, warnings),
      warnings_(warnings),
      tracer_(canvas),
      looks_(canvas, tracer_, layers, options, summary),
      fills_(options.fills_in_lines()),
      given_paper_(options.paper()),
      has_paper_(options.is_pdf_page || given_paper_),
      is_all_white_(summary.is_all_white),
      looks_show_background_(options.wants_background()),
      paper_(given_paper_.value_or(white)) {}

void Painter::enter_layer(std::uint32_t layer, std::uint32_t parent, bool is_chosen) {
    pens_.layer_effects().enter(layer, parent, is_chosen);
    looks_.layer_effects().enter(layer, parent, is_chosen);
}

void Painter::paint(const Figure& figure) {
    if (std::exchange(group_, figure.group.number) != figure.group.number) {
        inked_before_group_ = inked_;
    }
    const bool is_filled = figure.fill && has_area(figure.path);
    const bool was_white = look_alike(paper_, white);
    const bool is_backing = figure.audience != Concern::looks && takes_as_paper(figure);
    const bool is_made_for_dark = is_all_white_ && !has_paper_;
    const Colour paper = is_made_for_dark ? Colour{} : draws_paper_ ? white : paper_;
    looks_.set_paper(given_paper_.value_or(paper),
                     given_paper_.value_or(is_background_ink() ? white : paper));
    if (is_backing && was_white && is_white(figure.fill) && !is_paper_shaded_) {
        return;  // a raster starts white
    }
    looks_.begin_figure(
        figure, {is_filled, figure.stroke.has_value(), is_filled && is_see_through(figure)});
    if (!is_backing && figure.audience != Concern::looks) {
        draw_with_pen(figure, is_filled);
    }
    looks_.finish_figure();
}

bool Painter::needs_second_pass() {
    draws_paper_ = has_left_out_paper_ && !inked_;
    return draws_paper_;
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
    if (!(ink && stroke(figure, *ink, has_inked_fill)) && !has_inked_fill) {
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
           figure.fill->alpha < least_hiding_opacity * (lies_on_ink ? 1 : figure.group.opacity);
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

// The paper's colour takes no pen of its own: it is not hatched, and at most hides what is beneath.
void Painter::fill(const Figure& figure) {
    if (!is_bare(figure.fill->colour, looks_.paper())) {
        take_pen(figure, *figure.fill);
    }
    if (figure.fill->alpha < 1) {
        warn("translucent fills are made paler", figure);
    }
    send_shape(figure, {.colour = faded(*figure.fill), .hatches = true});
}

// A stroke draws the shape's own edges, so a stroked fill adds only the edges that a clip cuts.
void Painter::outline(const Figure& figure, const std::optional<CssColour>& stroke) {
    warn("filled shapes are drawn as outlines", figure);
    take_pen(figure, stroke ? *stroke : *figure.fill);
    if (draws_paper_ && !stroke && covers(figure.bounds, page_)) {
        // The page's own edges do not count as those of a fill.
        looks_.finish_figure();
        begin_ink(figure, Part::fill);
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
    begin_ink(figure, Part::fill);
    canvas_.begin_fill(command);
    if (figure.shading.has_gradient && command.edges != BeginFill::Edges::none &&
        !is_paper(*figure.fill)) {
        // So that its edge does not blend into a neighbour of the one colour that is known of it.
        canvas_.vertex({.colour = command.colour});
    }
    tracer_.trace_rings(figure.path);
    canvas_.end_shape();
}

void Painter::begin_ink(const Figure& figure, Part part) {
    looks_.begin_lines(part, pens_.change_for(figure));
}

// False if nothing of the stroke shows.
bool Painter::stroke(const Figure& figure, const CssColour& ink, bool is_filled) {
    const bool needs_area = is_filled && figure.dashes == nullptr && has_token_stroke(figure);
    bool is_drawn = false;
    figure.stroked_path().for_each_subpath([&](Subpath subpath) {
        if (shows(figure, subpath) && (!needs_area || has_area(subpath))) {
            if (!std::exchange(is_drawn, true)) {
                take_pen(figure, ink);
                begin_ink(figure, Part::stroke);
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
    if (!is_backing || (given_paper_ && !is_bare(figure.fill->colour, *given_paper_))) {
        return false;
    }
    paper_ = figure.fill->colour;
    is_paper_shaded_ = figure.shading.has_gradient;
    if (!is_white(figure.fill)) {
        warn("a fill that backs the page is taken as the paper, and is not drawn", figure,
             is_background_ink() ? Concern::lines : Concern::all);
    }
    has_paper_ = true;
    has_left_out_paper_ = true;
    return true;
}

// The real paper is white unless the user says otherwise. So a dark background must be inked for
// the sheet to look like the file.
bool Painter::is_background_ink() const {
    return looks_show_background_ && (is_paper_shaded_ || !is_bare(white, paper_));
}

bool Painter::is_paper(const CssColour& paint) const {
    return !draws_paper_ && !is_all_white_ && is_bare(paint.colour, paper_);
}

bool Painter::shows(const Figure& figure, Subpath subpath) {
    if (subpath.size() > 1 && !figure.shows(subpath)) {
        warn("dots are invisible without a round or square stroke-linecap, and are left out",
             figure, Concern::all);
    }
    return figure.shows(subpath);
}

void Painter::take_pen(const Figure& figure, const CssColour& paint) {
    const Pen& pen = pens_.take(figure, paint.colour);
    if (!pens_.goes_by_colour(figure) && pen.colour != paint.colour) {
        warn("shapes of other colours are drawn with the pen of their layer", figure);
    }
}

void Painter::warn(std::string_view message, const Figure& figure, Concern concern) {
    if (figure.is_chosen) {
        warnings_.add(message, figure.where, concern);
    }
}

}  // namespace plotd::svg
