// Paints strokes and fills into an image.
#pragma once

#include "plotd/drivers/raster/nib.hpp"
#include "plotd/drivers/raster/scene.hpp"

namespace plotd::raster {

// Flood or boundary fill. Beside the image it needs a bit for each pixel, and the spans at the
// front of the flood.
void fill_from_seed(Image& image, const Seed& seed, const Sampling& sampling,
                    const Stencil& stencil, const Budget& budget);

class Painter {
public:
    Painter(int width, int height, const Sampling& sampling, Pixel background,
            const Budget& budget);
    Painter(const Painter&) = delete;
    Painter& operator=(const Painter&) = delete;

    void select_pen(const Pen& pen);
    void draw(const Strokes& strokes);
    void fill(const Fill& fill);
    void seed(const Seed& seed);

    const Image& image();
    void clear();

private:
    struct CachedStencil {
        Clip clip;
        Stencil stencil;
    };

    const Stencil& stencil_for(const Clip& clip, CachedStencil& cached) const;
    void set_paint(Colour colour, Pattern pattern, const Stencil& stencil);
    void reset_coverage();
    void paint_span(int y, int first, int end);
    void paint_row(int y, int first, std::span<const Coverage> row);

    Budget budget_;
    Tally tally_{budget_};
    Sampling sampling_;
    Pixel background_;
    Image image_;
    std::optional<Scene> scene_;
    bool is_scene_unresolved_ = false;
    CachedStencil fill_stencil_;
    CachedStencil stroke_stencil_;
    ScanConverter scan_;
    CoverageRows rows_;

    Pen pen_;
    HardNib nib_;
    PagePoint at_;

    // What is being painted with. While the colour stays, a sample that it has covered is not
    // covered again, so that joints come out no darker and neighbouring shapes leave no seam.
    Pixel colour_ = 0;
    Pattern pattern_ = solid_pattern;
    const Stencil* stencil_ = nullptr;
    Plane<Coverage> covered_;
    std::vector<std::pair<int, Range>> covered_spans_;
};

}  // namespace plotd::raster
