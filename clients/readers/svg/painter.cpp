#include "plotd/clients/readers/svg/painter.hpp"

#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

bool is_white(const std::optional<CssColour>& paint) {
    return paint && paint->is_white();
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
    for (const int shift : {16, 8, 0}) {
        colour.rgb |= static_cast<std::uint32_t>(
                          255.5 - paint.alpha * (255 - (paint.colour.rgb >> shift & 255)))
                      << shift;
    }
    return colour;
}

// By a fifth of the range, in any channel.
bool stands_out(Colour colour, Colour paper) {
    return std::ranges::any_of(std::array{16, 8, 0}, [&](int shift) {
        return std::abs(static_cast<int>(colour.rgb >> shift & 255) -
                        static_cast<int>(paper.rgb >> shift & 255)) > 51;
    });
}

}  // namespace

Painter::Painter(Canvas& canvas, Size page, std::span<const Layer> layers,
                 const ReadOptions& options, Warnings& warnings)
    : canvas_(canvas),
      page_(page),
      pens_(options.takes_pens_by_colour || (!layers.empty() && layers.front().is_plain_group)
                ? std::span<const Layer>()
                : layers,
            options.merges_near_colours, warnings),
      effects_(layers, warnings),
      warnings_(warnings),
      tracer_(canvas),
      fills_(options.fills_or_default()),
      keeps_looks_(options.is_for_raster && fills_ == FillMode::paint),
      occludes_(options.occludes),
      numbers_pens_by_layer_(options.numbers_pens_by_layer) {}

void Painter::paint(const Figure& figure) {
    if (takes_as_paper(figure)) {
        return;
    }
    if (figure.is_stroked_later && fills_ == FillMode::outline) {
        return occludes_ ? hide(figure) : void();
    }
    bool is_filled = false;
    if (figure.fill) {
        figure.path.for_each_subpath(
            [&](Subpath subpath) { is_filled = is_filled || has_area(subpath); });
    }
    const bool is_blank = is_filled && (fills_ == FillMode::none || is_paper(*figure.fill));
    if (is_blank && occludes_) {
        hide(figure);
    }
    const bool is_left_out = is_blank && !figure.stroke && fills_ != FillMode::none;
    if (is_left_out) {
        leave_out_paper(figure);
    }
    if (is_filled && figure.is_chosen && !keeps_looks_) {
        backdrop_.add(figure, !is_blank && stands_out(faded(*figure.fill), paper_));
    }
    if (is_left_out) {
        return;
    }
    is_filled = is_filled && !(is_blank && figure.stroke);
    if (!figure.stroke && (!is_filled || fills_ == FillMode::none)) {
        return warn(is_filled ? "shapes without a stroke are left out"
                              : "lines without a stroke are invisible, and are left out",
                    figure);
    }
    tracer_.set_clip(figure.clip, figure.bounds);
    if (is_filled && (fills_ == FillMode::hatch || fills_ == FillMode::paint)) {
        fill(figure);
    }
    if (is_filled && fills_ == FillMode::outline) {
        outline(figure);
    }
    if (figure.stroke && !stroke(figure) && !is_filled) {
        return;
    }
    if (!keeps_looks_ && (figure.stroke || fills_ == FillMode::outline) &&
        (figure.stroke ? figure.stroke : figure.fill)->alpha < 1) {
        warn("translucent shapes are drawn at full strength", figure);
    }
    inked_ = figure.bounds.united(inked_.value_or(figure.bounds));
}

// On another fill a viewer shows its shape. So does a pen, if it erases that fill's hatching.
void Painter::leave_out_paper(const Figure& figure) {
    has_left_out_paper_ = true;
    const bool erases = occludes_ && fills_ != FillMode::outline;
    if (figure.is_chosen && !erases && overlap(figure.bounds, Rect::of(page_)) &&
        backdrop_.is_dark_behind(figure)) {
        warnings_.add_loss(
            "shapes in the paper's colour that lie on another fill are left out; "
            "give them a stroke",
            figure.where);
    } else {
        warn("fills in the paper's colour are not drawn", figure);
    }
}

// White takes no pen of its own: it is not hatched, and at most hides what is beneath.
void Painter::fill(const Figure& figure) {
    if (!is_white(figure.fill)) {
        Figure unstroked = figure;
        unstroked.stroke.reset();
        take_pen(unstroked, *figure.fill);
    } else if (is_hidden_ == figure.is_chosen) {
        is_hidden_ = !figure.is_chosen;
        canvas_.command(SelectPen{.number = std::max(number_, 1U), .is_hidden = is_hidden_});
    }
    if (figure.fill->alpha < 1) {
        warn("translucent fills are made paler, and hide what is beneath", figure);
    }
    canvas_.begin_fill(
        {.rule = figure.rule, .colour = faded(*figure.fill), .hatches = fills_ == FillMode::hatch});
    tracer_.trace_rings(figure.path);
    canvas_.end_shape();
}

// A stroke has the shape's own edges already, but not those that a clip path cuts into its fill.
void Painter::outline(const Figure& figure) {
    warn("filled shapes are drawn as outlines", figure);
    if (draws_paper_ && !figure.stroke && covers(figure.bounds, page_)) {
        // The page's own edges do not count as those of a fill.
        take_pen(figure, *figure.fill);
        return tracer_.trace_rings(figure.path);
    }
    if (!figure.stroke || occludes_ || (tracer_.clips() && !is_white(figure.fill))) {
        take_pen(figure, figure.stroke ? *figure.stroke : *figure.fill);
        canvas_.begin_fill(
            {.rule = figure.rule,
             .edges = figure.stroke ? BeginFill::Edges::cut : BeginFill::Edges::all});
        tracer_.trace_rings(figure.path);
        canvas_.end_shape();
    }
}

// False if nothing of it shows.
bool Painter::stroke(const Figure& figure) {
    bool is_drawn = false;
    (figure.dashes != nullptr ? *figure.dashes : figure.path)
        .for_each_subpath([&](Subpath subpath) {
            if (shows(figure, subpath)) {
                if (!std::exchange(is_drawn, true)) {
                    take_pen(figure, *figure.stroke);
                }
                tracer_.trace(subpath, false);
            }
        });
    return is_drawn;
}

void Painter::hide(const Figure& figure) {
    tracer_.set_clip(figure.clip, figure.bounds);
    canvas_.begin_fill({.rule = figure.rule, .edges = BeginFill::Edges::hide});
    tracer_.trace_rings(figure.path);
    canvas_.end_shape();
}

// A rectangle that backs the page gives the paper its colour. A raster paints it, unless it is
// white.
bool Painter::takes_as_paper(const Figure& figure) {
    if (!figure.fill || draws_paper_ || !is_rectangle(figure.path) ||
        (inked_ && overlap(*inked_, figure.bounds))) {
        return false;
    }
    const bool is_backing = covers(figure.bounds, page_) && shows_whole_page(figure.clip, page_) &&
                            (!figure.stroke || figure.stroke->colour == figure.fill->colour);
    if (!is_backing || (keeps_looks_ && !is_white(figure.fill))) {
        return false;
    }
    if (!is_white(figure.fill)) {
        warn("a fill that backs the page is taken as the paper, and is not drawn", figure);
    }
    paper_ = figure.fill->colour;
    has_left_out_paper_ = true;
    return true;
}

// On any pale paper, white is no ink either.
bool Painter::is_paper(const CssColour& paint) const {
    const bool is_pale = (paper_.rgb >> 8 & 255) >= 128;
    return !keeps_looks_ && !draws_paper_ &&
           (paint.colour == paper_ || (paint.is_white() && is_pale));
}

bool Painter::shows(const Figure& figure, Subpath subpath) {
    if (subpath.size() == 1) {
        return false;
    }
    if (figure.has_caps || has_length(subpath)) {
        return true;
    }
    warn("dots are invisible without a round or square stroke-linecap, and are left out", figure);
    return false;
}

void Painter::take_pen(const Figure& figure, const CssColour& paint) {
    const Pen& pen = pens_.choose(figure, paint.colour, !keeps_looks_ && figure.is_chosen);
    const std::pair look = keeps_looks_ ? std::pair{faded(paint), pen_width(figure)}
                                        : std::pair{pen.colour, pen.width};
    const std::uint32_t number =
        numbers_pens_by_layer_ ? std::min(figure.innermost_layer + 1, max_pen_number) : pen.number;
    if (&pen == pen_ && number == number_ && look == look_ && is_hidden_ != figure.is_chosen &&
        !(figure.is_chosen && effects_.has_news(figure.innermost_layer))) {
        return;
    }
    pen_ = &pen;
    number_ = number;
    look_ = look;
    is_hidden_ = !figure.is_chosen;
    SelectPen command{.number = number,
                      .colour = look.first,
                      .width = look.second,
                      .label = pen.label,
                      .is_hidden = is_hidden_};
    if (figure.is_chosen) {
        effects_.apply(figure.innermost_layer, command);
    }
    canvas_.command(command);
}

void Painter::warn(std::string_view message, const Figure& figure) {
    if (figure.is_chosen) {
        warnings_.add(message, figure.where);
    }
}

}  // namespace plotd::svg
