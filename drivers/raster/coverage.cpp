#include "plotd/drivers/raster/coverage.hpp"

namespace plotd::raster {

void CoverageRows::add(int sample_row, int first, int end) {
    if (first >= end) {
        return;
    }
    if (sample_row / down != y_) {
        flush();
        y_ = sample_row / down;
    }
    const int place = sample_row % down * across;
    const int first_x = first / across;
    const int last_x = (end - 1) / across;
    const Coverage from_first = 15U << first % across & 15;
    const Coverage up_to_end = 15U >> (across - 1 - (end - 1) % across);
    if (first_x == last_x) {
        row_[first_x] |= (from_first & up_to_end) << place;
    } else {
        row_[first_x] |= from_first << place;
        row_[last_x] |= up_to_end << place;
        for (Coverage& inner : std::span(row_).subspan(first_x + 1, last_x - first_x - 1)) {
            inner |= 15U << place;
        }
    }
    touched_ = {touched_.end == 0 ? first_x : std::min(touched_.first, first_x),
                std::max(touched_.end, last_x + 1)};
}

void CoverageRows::flush() {
    if (touched_.end != 0) {
        const auto pixels = std::span(row_).subspan(touched_.first, touched_.end - touched_.first);
        receiver_(y_, touched_.first, pixels);
        std::ranges::fill(pixels, 0);
        touched_ = {0, 0};
    }
}

void CoverageRows::add(const Polygon& polygon, double pixels_a_mm, const PixelBox& box) {
    const PixelBox samples = box.scaled(across, down);
    scan_.load(polygon, samples.rows, ToSamples{pixels_a_mm, across, down});
    scan_.pixels(samples.columns, shift,
                 [this](int row, int first, int end) { add(row, first, end); });
    flush();
}

}  // namespace plotd::raster
