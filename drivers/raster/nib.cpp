#include "plotd/drivers/raster/nib.hpp"

#include "plotd/drivers/raster/midpoint.hpp"

namespace plotd::raster {
namespace {

// A thinner line would fall between the samples.
constexpr double thinnest = 0.5;
constexpr double widest_midpoint_line = 1.5;

std::array<PagePoint, 4> band_about(PagePoint a, PagePoint b, double radius) {
    const double scale = a == b ? 0 : radius / std::max(distance(a, b), 1e-100);
    return {sideways(a, a, b, scale), sideways(b, a, b, scale), sideways(b, a, b, -scale),
            sideways(a, a, b, -scale)};
}

int pixel_at(double place) {
    return static_cast<int>(place + 1e-9);
}

}  // namespace

// The mark is convex, so each row of samples meets it in one span, which ends on a cap or a side.
void cover_segment(PagePoint a, PagePoint b, double width, const PixelBox& box,
                   CoverageRows& rows) {
    const double radius = std::max(width, thinnest) / 2;
    const std::array<PagePoint, 4> band = band_about(a, b, radius);
    const PixelBox samples = box.scaled(CoverageRows::across, CoverageRows::down);
    const int first =
        samples.rows.ceiling((std::min(a.y, b.y) - radius) * CoverageRows::down - 0.5);
    const int end = samples.rows.ceiling((std::max(a.y, b.y) + radius) * CoverageRows::down - 0.5);
    for (int row = first; row < end; ++row) {
        const double y = (row + 0.5) / CoverageRows::down;
        Rect span = Rect::none();
        for (const PagePoint cap : {a, b}) {
            if (const double squared = radius * radius - (y - cap.y) * (y - cap.y); squared >= 0) {
                span.include({cap.x - std::sqrt(squared), y});
                span.include({cap.x + std::sqrt(squared), y});
            }
        }
        for (const std::size_t side : {0, 2}) {
            if ((band[side].y <= y) != (band[side + 1].y <= y)) {
                span.include(between(band[side], band[side + 1],
                                     (y - band[side].y) / (band[side + 1].y - band[side].y)));
            }
        }
        const double shift = 0.5 + CoverageRows::shift(row);
        rows.add(row, samples.columns.ceiling(span.left * CoverageRows::across - shift),
                 samples.columns.ceiling(span.right * CoverageRows::across - shift));
    }
    rows.flush();
}

HardNib::HardNib(double width, const Budget& budget)
    : width_(width),
      half_widths_(static_cast<std::size_t>((width + 1) / 2) + (width < 1 ? 1 : 0)),
      scan_(budget) {
    midpoint_circle(static_cast<int>(half_widths_.size()) - 1,
                    [&](int x, int y) { half_widths_[y] = std::max(half_widths_[y], x); });
}

void HardNib::draw(PagePoint a, PagePoint b, const PixelBox& box, const Paint& paint) {
    if (width_ <= widest_midpoint_line) {
        midpoint_line(pixel_at(a.x), pixel_at(a.y), pixel_at(b.x), pixel_at(b.y),
                      [&](int x, int y) {
                          if (box.contains(x, y)) {
                              paint(y, x, x + 1);
                          }
                      });
        return;
    }
    band_.rings.clear();
    band_.rings.add(band_about(a, b, width_ / 2));
    scan_.load(band_, box.rows, ToSamples{1});
    scan_.pixels(box.columns, unshifted, std::cref(paint));
    stamp(a, box, paint);
    stamp(b, box, paint);
}

void HardNib::stamp(PagePoint centre, const PixelBox& box, const Paint& paint) const {
    const int x = pixel_at(centre.x);
    const int y = pixel_at(centre.y);
    const auto reach = static_cast<int>(half_widths_.size());
    for (int row = box.rows.ceiling(y - reach + 1); row < box.rows.ceiling(y + reach); ++row) {
        const int half = half_widths_[std::abs(row - y)];
        if (box.columns.ceiling(x - half) < box.columns.ceiling(x + half + 1)) {
            paint(row, box.columns.ceiling(x - half), box.columns.ceiling(x + half + 1));
        }
    }
}

}  // namespace plotd::raster
