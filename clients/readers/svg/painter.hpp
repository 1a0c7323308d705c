// Decides what a pen draws of each figure, and draws that on a canvas. The figure's own colours and
// width go along as its Appearance, for rasters.
#pragma once

#include <optional>
#include <span>

#include "plotd/canvas.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"
#include "plotd/clients/readers/svg/backdrop.hpp"
#include "plotd/clients/readers/svg/figure.hpp"
#include "plotd/clients/readers/svg/layer_effects.hpp"
#include "plotd/clients/readers/svg/paint_summary.hpp"
#include "plotd/clients/readers/svg/pens.hpp"
#include "plotd/clients/readers/svg/tracer.hpp"

namespace plotd::svg {

class Painter {
public:
    Painter(Canvas& canvas, Size page, std::span<const Layer> layers, const ReadOptions& options,
            const PaintSummary& summary, Warnings& warnings);

    LayerEffects& layer_effects() { return effects_; }

    // A figure that is not chosen is drawn with a hidden pen, so that the layout stays the same.
    void paint(const Figure& figure);

    // True if every figure so far was left out as paper. The caller then walks the document again,
    // and this time those figures are drawn.
    bool needs_second_pass() {
        draws_paper_ = has_left_out_paper_ && !inked_;
        return draws_paper_;
    }

    void finish() { show({}); }

private:
    using Audience = Appearance::Audience;

    void draw_with_pen(const Figure& figure, bool is_filled);
    void show_the_rest(const Figure& figure, bool is_filled);
    void begin_ink(const Figure& figure, const Appearance& appearance);
    void show(const Appearance& appearance);
    bool takes_as_paper(const Figure& figure);
    bool is_paper(const CssColour& paint) const;
    bool is_see_through(const Figure& figure) const;
    std::optional<CssColour> stroke_ink(const Figure& figure);
    void paint_fill(const Figure& figure, const std::optional<CssColour>& stroke);
    void send_shape(const Figure& figure, BeginFill command);
    bool shows(const Figure& figure, Subpath subpath);
    void fill(const Figure& figure);
    void outline(const Figure& figure, const std::optional<CssColour>& stroke);
    bool stroke(const Figure& figure, const std::optional<CssColour>& ink, bool is_filled);
    void take_pen(const Figure& figure, const CssColour& paint);
    void warn(std::string_view message, const Figure& figure, Concern concern = Concern::lines);

    Canvas& canvas_;
    Size page_;
    Pens pens_;
    LayerEffects effects_;
    Warnings& warnings_;
    Tracer tracer_;
    Backdrop backdrop_;
    FillMode fills_;
    bool has_paper_;  // the file gives its page a colour
    bool is_all_white_;
    bool has_appearance_;  // a raster is not told to outline, hatch or leave out the fills
    bool numbers_pens_by_layer_;
    const Pen* pen_ = nullptr;
    std::uint32_t number_ = 0;
    bool is_hidden_ = false;
    Colour paper_{0xffffff};
    bool has_left_out_paper_ = false;
    bool draws_paper_ = false;
    Appearance appearance_;
    Audience audience_ = Audience::all;
    bool is_fill_pending_ = false;  // the present figure has one that a raster has not been sent
    bool is_stroke_pending_ = false;
    std::optional<Rect> inked_;  // the bounds of all that has been drawn
    std::uint32_t group_ = 0;
    std::optional<Rect> inked_before_group_;
};

}  // namespace plotd::svg
