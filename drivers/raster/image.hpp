// Pixels, and their PNG file.
#pragma once

#include <cstdint>
#include <vector>

#include "plotd/drivers/kit/fill/scan.hpp"
#include "plotd/protocol/base/descriptor.hpp"

namespace plotd::raster {

// 0xAARRGGBB, with the colours multiplied by alpha.
using Pixel = std::uint32_t;

inline Pixel opaque(Colour colour) {
    return 0xff000000 | colour.rgb;
}

// Blends `share` / 256 of `over` with the rest of `under`.
inline Pixel mix(Pixel under, Pixel over, std::uint32_t share) {
    const auto two_channels = [&](int shift) {
        const Pixel sum =
            (under >> shift & 0xff00ff) * (256 - share) + (over >> shift & 0xff00ff) * share;
        return (sum + 0x800080) >> 8 & 0xff00ff;
    };
    return two_channels(0) | two_channels(8) << 8;
}

using Range = ScanConverter::Range;

struct PixelBox {
    Range columns;
    Range rows;

    bool is_empty() const { return columns.first >= columns.end || rows.first >= rows.end; }
    int width() const { return columns.end - columns.first; }
    std::size_t pixels() const {
        return static_cast<std::size_t>(width()) * (rows.end - rows.first);
    }

    // Unsigned, so that one comparison tests both sides.
    bool contains(int x, int y) const {
        return static_cast<unsigned>(x - columns.first) < static_cast<unsigned>(width()) &&
               static_cast<unsigned>(y - rows.first) < static_cast<unsigned>(rows.end - rows.first);
    }

    // The same box on a grid with `across` × `down` samples in each pixel.
    PixelBox scaled(int across, int down) const {
        return {{columns.first * across, columns.end * across},
                {rows.first * down, rows.end * down}};
    }

    PixelBox intersection(const PixelBox& other) const {
        const auto common = [](Range a, Range b) {
            return Range{std::max(a.first, b.first),
                         std::max({a.first, b.first, std::min(a.end, b.end)})};
        };
        return {common(columns, other.columns), common(rows, other.rows)};
    }
};

// A value for each pixel of a box.
template <class Value>
class Plane {
public:
    Plane() = default;
    Plane(const PixelBox& box, Value value, const Budget& budget)
        : box_(box), values_(filled_vector(box.pixels(), budget, value)) {}

    const PixelBox& box() const { return box_; }
    bool empty() const { return values_.empty(); }
    void fill(Value value, const Budget& budget) {
        in_bulk_steps<Value>(values_.size(), budget, [&](std::size_t first, std::size_t end) {
            std::fill_n(&values_[first], end - first, value);
        });
    }

    Value& at(int x, int y) { return values_[index(x, y)]; }
    const Value& at(int x, int y) const { return values_[index(x, y)]; }

private:
    std::size_t index(int x, int y) const {
        return static_cast<std::size_t>(y - box_.rows.first) * box_.width() +
               (x - box_.columns.first);
    }

    PixelBox box_{};
    std::vector<Value> values_;
};

using Image = Plane<Pixel>;

// The check for the steps that complete a PNG. A job that is interrupted still gets its file if few
// pixels are left: as many as take about 0.2 s, which is more than A3 has at 150 dpi.
inline void check_unless_few_left(std::size_t pixels_left, const Budget& budget) {
    if (pixels_left > 5'000'000) {
        budget.check();
    }
}

// Leaves the file incomplete if it throws Interrupted.
void write_png(const Image& image, double dpi, bool has_alpha, const Descriptor& file,
               const Budget& budget);

}  // namespace plotd::raster
