// The mark of a round pen along one segment. Positions and widths are in pixels.
#pragma once

#include "plotd/drivers/raster/coverage.hpp"

namespace plotd::raster {

// With antialiasing: the samples within half the width of the segment.
void cover_segment(PagePoint a, PagePoint b, double width, const PixelBox& box, CoverageRows& rows);

// Without: a midpoint line for a pen of about a pixel, and for a wider one a band between two
// midpoint circles.
class HardNib {
public:
    using Paint = std::function<void(int y, int first_x, int end_x)>;

    HardNib(double width, const Budget& budget);
    void draw(PagePoint a, PagePoint b, const PixelBox& box, const Paint& paint);

private:
    void stamp(PagePoint centre, const PixelBox& box, const Paint& paint) const;

    double width_;
    std::vector<int> half_widths_;  // of the disc's rows, from its middle outwards
    Polygon band_;
    ScanConverter scan_;
};

}  // namespace plotd::raster
