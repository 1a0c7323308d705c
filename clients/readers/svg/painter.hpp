// Decides what a pen draws of each figure, and draws it on a canvas.
#pragma once

#include <optional>
#include <span>

#include "plotd/canvas.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"
#include "plotd/clients/readers/svg/figure.hpp"
#include "plotd/clients/readers/svg/pens.hpp"
#include "plotd/clients/readers/svg/tracer.hpp"

namespace plotd::svg {

class Painter {
public:
    Painter(Canvas& canvas, Size page, std::span<const Layer> layers, const ReadOptions& options,
            Warnings& warnings);

    void paint(const Figure& figure);

private:
    bool is_background(const Figure& figure) const;
    bool shows(const Figure& figure, Subpath subpath);
    void fill(const Figure& figure);
    void outline(const Figure& figure);
    bool stroke(const Figure& figure);
    void take_pen(const Figure& figure, const CssColour& paint);

    Canvas& canvas_;
    Size page_;
    Pens pens_;
    Warnings& warnings_;
    Tracer tracer_;
    FillMode fills_;
    bool keeps_looks_;  // each shape has its own colour and width, as on a screen
    bool occludes_;
    const Pen* pen_ = nullptr;
    std::pair<Colour, double> look_;
    std::optional<Rect> inked_;  // the bounds of all that has been drawn
};

}  // namespace plotd::svg
