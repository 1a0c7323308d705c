// Which of a pixel's samples a shape covers.
#pragma once

#include <functional>

#include "plotd/drivers/raster/image.hpp"

namespace plotd::raster {

// A bit for each of 32 samples: eight rows of four, each row shifted against the others. Without
// antialiasing a pixel's centre stands for all of them.
using Coverage = std::uint32_t;
inline constexpr Coverage full = ~Coverage{0};

// From the page to a grid with `across` × `down` samples in each pixel.
struct ToSamples {
    double pixels_a_mm;
    int across = 1;
    int down = 1;

    // Rounding to 2^-16 takes out the noise of the transforms, so that points which should coincide
    // do so exactly.
    PagePoint operator()(PagePoint p) const {
        constexpr double rounder = 0x1.8p36;
        return {(p.x * pixels_a_mm * across - 0.5 + rounder) - rounder,
                (p.y * pixels_a_mm * down - 0.5 + rounder) - rounder};
    }
};

inline constexpr auto unshifted = [](int /*row*/) { return 0.0; };

// Gathers spans of samples, which come from the top down, and passes them on a row of pixels at a
// time.
class CoverageRows {
public:
    static constexpr int across = 4;
    static constexpr int down = 8;

    using Receiver = std::function<void(int y, int first_x, std::span<const Coverage>)>;

    CoverageRows(int width, const Budget& budget, Receiver receiver)
        : receiver_(std::move(receiver)), row_(width + 1), scan_(budget) {}

    static double shift(int sample_row) { return (sample_row * 3 % down + 0.5) / down - 0.5; }

    void add(int sample_row, int first, int end);
    void flush();

    // All of a polygon that lies in `box`.
    void add(const Polygon& polygon, double pixels_a_mm, const PixelBox& box);

private:
    Receiver receiver_;
    std::vector<Coverage> row_;
    int y_ = 0;
    Range touched_{0, 0};
    ScanConverter scan_;
};

}  // namespace plotd::raster
