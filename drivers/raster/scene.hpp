// The fills whose colour or depth changes from pixel to pixel.
#pragma once

#include "plotd/drivers/kit/fill/fill.hpp"
#include "plotd/drivers/raster/stencil.hpp"

namespace plotd::raster {

inline bool is_inked(Pattern pattern, int x, int y) {
    return (pattern >> (63 - y % 8 * 8 - x % 8) & 1) != 0;
}

// They are painted into samples of their own, several to a pixel where antialiased, so that faces
// which meet or pierce each other leave no seam.
class Scene {
public:
    Scene(const PixelBox& box, const Sampling& sampling, const Budget& budget);

    void paint(const Fill& fill, const Stencil& stencil);

    // Moves what was painted into the image. The depths stay.
    void resolve(Image& image);

private:
    void paint_span(const FillPaint& paint, const Stencil& stencil, int row,
                    const ScanConverter::Edge& left, const ScanConverter::Edge& right,
                    std::span<const Varyings> varyings);

    Budget budget_;
    double pixels_a_mm_;
    int factor_;  // samples along a pixel's side
    Plane<Pixel> samples_;
    Plane<float> nearness_;  // 1 − depth, since floats are finest near 0 and depths crowd towards 1
    Rect painted_ = Rect::none();
    ScanConverter scan_;
};

}  // namespace plotd::raster
