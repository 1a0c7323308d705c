// Decides which lines a pen draws of each figure, and draws those on a canvas. The figure's looks
// go along, through a LooksPainter.
#pragma once

#include <optional>
#include <span>

#include "plotd/clients/readers/svg/backdrop.hpp"
#include "plotd/clients/readers/svg/looks_painter.hpp"

namespace plotd::svg {

class Painter {
public:
    Painter(Canvas& canvas, Size page, std::span<const Layer> layers, const ReadOptions& options,
            const PaintSummary& summary, Warnings& warnings);

    void enter_layer(std::uint32_t layer, std::uint32_t parent, bool is_chosen);
    void paint(const Figure& figure);

    // True if every figure so far was left out as paper. The caller then walks the document again,
    // and this time those figures are drawn.
    bool needs_second_pass();

    void finish() { looks_.finish(); }

private:
    using Part = LooksPainter::Part;

    void draw_with_pen(const Figure& figure, bool is_filled);
    void begin_ink(const Figure& figure, Part part);
    bool takes_as_paper(const Figure& figure);
    bool is_background_ink() const;
    bool is_paper(const CssColour& paint) const;
    bool is_see_through(const Figure& figure) const;
    std::optional<CssColour> stroke_ink(const Figure& figure);
    void paint_fill(const Figure& figure, const std::optional<CssColour>& stroke);
    void send_shape(const Figure& figure, BeginFill command);
    bool shows(const Figure& figure, Subpath subpath);
    void fill(const Figure& figure);
    void outline(const Figure& figure, const std::optional<CssColour>& stroke);
    bool stroke(const Figure& figure, const CssColour& ink, bool is_filled);
    void take_pen(const Figure& figure, const CssColour& paint);
    void warn(std::string_view message, const Figure& figure, Concern concern = Concern::lines);

    Canvas& canvas_;
    Size page_;
    PenPicker pens_;
    Warnings& warnings_;
    Tracer tracer_;
    LooksPainter looks_;
    Backdrop backdrop_;
    FillMode fills_;
    std::optional<Colour> given_paper_;
    bool has_paper_;  // the file or the user gives the page a colour
    bool is_all_white_;
    bool looks_show_background_;
    Colour paper_;
    bool is_paper_shaded_ = false;
    bool has_left_out_paper_ = false;
    bool draws_paper_ = false;
    std::optional<Rect> inked_;  // the bounds of all that has been drawn
    std::uint32_t group_ = 0;
    std::optional<Rect> inked_before_group_;
};

}  // namespace plotd::svg
