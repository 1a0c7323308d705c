#include "plotd/daemon/pipeline/looks.hpp"

#include <fmt/format.h>

#include "plotd/protocol/geometry/colour_words.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

// A cutter cuts along a stroke, and not round it, if it is too narrow to be peeled. It does so too
// if it is no more than a point wide in its drawing, unless that is enlarged very much. In mm.
constexpr double widest_slit = 1;
constexpr double widest_hairline = 0.36;
constexpr double widest_enlarged_hairline = 3;

// Programs mark a cut by a line no wider than this, whether or not it can be seen.
constexpr double widest_cut_mark = 0.1;

// A pen would draw a thin stroke at full strength, which is wrong for one that hardly shows.
constexpr double least_opacity_of_lines = 0.05;

// A stroke that is wider than the pen by less than this share is drawn once.
constexpr double same_width = 0.01;

// From the model's xy plane to the page, before any layout.
Matrix model_to_page(const Camera& camera) {
    const Viewport& viewport = camera.view().viewport;
    const auto& m = camera.to_clip().matrix().rows;
    const double across = viewport.half.width / m[3][3];
    const double down = -viewport.half.height / m[3][3];
    return Matrix::affine(across * m[0][0], down * m[1][0], across * m[0][1], down * m[1][1],
                          viewport.centre.x + across * m[0][3], viewport.centre.y + down * m[1][3]);
}

Matrix without_shift(Matrix matrix) {
    matrix.rows[0][3] = matrix.rows[1][3] = 0;
    return matrix;
}

Matrix round_nib(double width) {
    return Matrix::affine(width / 2, 0, 0, width / 2, 0, 0);
}

}  // namespace

bool Looks::takes(const DrawingCommand& command) {
    const auto* const appearance = std::get_if<Appearance>(&command);
    if (appearance == nullptr) {
        return !skips_;
    }
    using enum Appearance::Audience;
    const bool is_shown = options_.shows_appearance();
    skips_ = appearance->audience == (is_shown ? lines : looks);
    paper_ = skips_ ? paper_ : appearance->paper.value_or(paper_);
    return is_shown && !skips_;
}

void Looks::set(const Appearance& appearance, const Camera& camera) {
    if (appearance.width && !(*appearance.width > 0)) {
        throw Error(fmt::format("a stroke's width is above 0, not {}", *appearance.width));
    }
    if (appearance.opacity < 0 || appearance.opacity > 1) {
        throw Error(fmt::format("an opacity is from 0 to 1, not {}", appearance.opacity));
    }
    appearance_ = appearance;
    const Matrix to_page = camera.is_flat() ? model_to_page(camera) : Matrix{};
    const auto [a, b, c, d] = appearance.shape.nib;
    nib_ = without_shift(to_page) * Matrix::affine(a, b, c, d, 0, 0) *
           round_nib(appearance.width.value_or(0));
    if (!(width_on_page() <= 10 * max_page_mm)) {
        nib_ = round_nib(10 * max_page_mm / magnification_);
    }
    gradient_ = appearance.gradient
                    ? std::make_shared<PlacedGradient>(*appearance.gradient, layout_ * to_page)
                    : nullptr;
}

std::optional<Colour> Looks::painted_colour() const {
    if (!options_.paints || !appearance_.colour) {
        return std::nullopt;
    }
    const Tint tint{channels_of(*appearance_.colour), appearance_.opacity};
    return colour_of(tint.over(channels_of(paper())));
}

std::optional<double> Looks::painted_width() const {
    if (!options_.paints || !appearance_.width) {
        return std::nullopt;
    }
    return std::clamp(std::round(width_on_page() * 1e4) / 1e4, 0.001, max_pen_width);
}

std::optional<Colour> Looks::look_of_slits() const {
    const bool is_artwork = width_on_page() > widest_cut_mark * (1 + same_width) * magnification_;
    return options_.welds() && is_artwork ? appearance_.colour : std::nullopt;
}

BeginFill Looks::adapted(BeginFill fill, bool is_flat) const {
    using Edges = BeginFill::Edges;
    if (appearance_.colour) {
        const bool is_outlined = fill.edges != Edges::none && options_.composes() && is_flat;
        return {.rule = fill.rule,
                .colour = painted_colour().value_or(*appearance_.colour),
                .hatches = fill.hatches,
                .edges = is_outlined ? Edges::all : Edges::none,
                .is_see_through = fill.is_see_through};
    }
    if (fill.edges == Edges::none && is_flat && options_.fill == FillStyle::outline) {
        fill.edges = Edges::all;
    } else if (is_flat && options_.fill == FillStyle::none) {
        fill.edges = Edges::hide;
    }
    fill.hatches |= options_.fill == FillStyle::hatch;
    return fill;
}

bool Looks::is_area(const BeginFill& fill) const {
    return options_.composes() &&
           (fill.edges == BeginFill::Edges::none || fill.edges == BeginFill::Edges::all);
}

FillPaint Looks::with_appearance(FillPaint paint) const {
    paint.paper = paper();
    paint.gradient = gradient_;
    paint.opacity = appearance_.opacity;
    paint.is_paper = appearance_.colour && is_bare_paper(paint.colour);
    paint.only_hides = options_.composes() && paint.is_one_colour() &&
                       is_bare_paper(paint.colour) && !paint.hatching.spacing;
    return paint;
}

FillPaint Looks::paint_for(const BeginFill& fill, FillPaint paint, const Pen& pen,
                           bool is_clipped) {
    paint = with_appearance(std::move(paint));
    if (!is_area(fill)) {
        return paint;
    }
    // Whatever the spacing, the paper of a file gets no lines.
    paint.only_hides |= paint.is_paper;
    paint.is_paper &= !appearance_.is_soft;
    paint.is_outlined = fill.edges == BeginFill::Edges::all && !paint.only_hides;
    if (!paint.only_hides && outlines(pen, paint.is_outlined)) {
        // A cutter needs the fill's own outline, and drops the border where the two run together.
        const bool is_left_to_border =
            appearance_.is_doubled && !is_wide(pen) && !is_clipped && !options_.welds();
        paint.only_hides = appearance_.is_soft || is_left_to_border;
        paint.is_outlined = !paint.only_hides;
    } else if (!paint.only_hides) {
        deepest_contrast_ = std::max(deepest_contrast_, contrast_between(pen.colour, paper()));
    }
    return paint;
}

// A line that is paler than an area beneath it would not show, so that area keeps clear of it.
StrokeRole Looks::role_of_strokes(const Pen& pen, bool is_flat) const {
    if (!is_flat || (!appearance_.colour && !appearance_.width)) {
        return {};
    }
    const Colour colour = painted_colour().value_or(appearance_.colour.value_or(pen.colour));
    FillPaint paint =
        with_appearance({.colour = colour, .hatching = options_.hatching_for(pen.number)});
    paint.is_stroke = true;
    paint.is_see_through = options_.composes() && appearance_.opacity < least_hiding_opacity;
    const bool is_bare = options_.composes() && is_bare_paper(colour);
    paint.only_hides = is_bare;
    const Matrix pens_nib = round_nib(pen.width / magnification_);
    const Matrix nib = appearance_.width ? nib_ : pens_nib;
    const bool has_area = affine_inverse(nib).is_finite();
    StrokeRole as_area{false, has_area ? std::optional(paint) : std::nullopt, nib,
                       appearance_.shape};
    if (is_wide(pen)) {
        return as_area;
    }
    if (!options_.composes()) {
        return {};
    }
    if (outlines(pen, !options_.fill)) {
        const bool is_left_to_fill = appearance_.is_doubled && !(is_bare && options_.welds());
        return {!is_left_to_fill && !appearance_.is_soft};
    }
    if (appearance_.opacity < least_opacity_of_lines) {
        return {false};
    }
    if (is_bare || (appearance_.is_doubled && options_.widens_strokes())) {
        return as_area;
    }
    if (contrast_between(colour, paper()) < deepest_contrast_ - 0.1) {
        paint.only_hides = paint.spares_lines = true;
        paint.colour = paper();
        paint.gradient.reset();
        return {true, paint, pens_nib};
    }
    return {};
}

bool Looks::is_wide(const Pen& pen) const {
    if (!appearance_.width || !options_.widens_strokes()) {
        return false;
    }
    const double width = width_on_page();
    if (options_.welds()) {
        return width > widest_slit * (1 + same_width) &&
               width > std::min(widest_hairline * magnification_, widest_enlarged_hairline);
    }
    return options_.paints || width > pen.width * (1 + same_width);
}

bool Looks::outlines(const Pen& pen, bool by_default) const {
    const std::optional<FillStyle> style = options_.style_for(pen.number);
    return options_.welds() || (style ? style == FillStyle::outline : by_default);
}

bool Looks::is_bare_paper(Colour colour) const {
    return !gradient_ && is_bare(colour, paper());
}

}  // namespace plotd
