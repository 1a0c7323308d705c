// Decides what a pen draws of each figure, and draws it on a canvas.
#pragma once

#include <optional>
#include <span>

#include "plotd/canvas.hpp"
#include "plotd/clients/readers/svg/figure.hpp"
#include "plotd/clients/readers/svg/pens.hpp"

namespace plotd::svg {

class Painter {
public:
    Painter(Canvas& canvas, Size page, std::span<const Layer> layers, Warnings& warnings)
        : canvas_(canvas), page_(page), pens_(layers, warnings), warnings_(warnings) {}

    void paint(const Figure& figure);

private:
    bool is_background(const Figure& figure) const;
    bool shows(const Figure& figure, Subpath subpath);
    void take_pen(const Figure& figure);
    void trace(Subpath subpath, bool closes);

    Canvas& canvas_;
    Size page_;
    Pens pens_;
    Warnings& warnings_;
    const Pen* pen_ = nullptr;
    std::optional<Rect> inked_;  // the bounds of all that has been drawn
};

}  // namespace plotd::svg
