// Flood fill and boundary fill, by spans.
#include "plotd/drivers/raster/painter.hpp"

#include <deque>

namespace plotd::raster {
namespace {

int difference(Pixel a, Pixel b) {
    int sum = 0;
    for (const int shift : {0, 8, 16, 24}) {
        sum += std::abs(static_cast<int>(a >> shift & 255) - static_cast<int>(b >> shift & 255));
    }
    return sum;
}

// Pixels are marked as they are filled, so it ends whatever the colours are.
template <class Admits>
void spread(Image& image, int seed_x, int seed_y, const Seed& seed, const Stencil& stencil,
            const Budget& budget, Admits admits) {
    struct Span {
        int y;
        Range columns;
    };
    const PixelBox& box = stencil.box;
    const std::size_t width = image.box().width();
    budget.spend(image.box().pixels() / 256);
    Tally tally(budget);
    std::vector<bool> is_filled(width * image.box().rows.end);
    const auto is_open = [&](int x, int y) {
        return box.contains(x, y) && !is_filled[y * width + x] && admits(image.at(x, y)) &&
               stencil.admits(x, y);
    };
    std::deque<Span> front;
    const auto fill_spans_over = [&](int y, Range columns) {
        for (int x = columns.first; x < columns.end; ++x) {
            if (!is_open(x, y)) {
                continue;
            }
            int first = x;
            while (is_open(first - 1, y)) {
                --first;
            }
            for (x = first; is_open(x, y); ++x) {
                image.at(x, y) = opaque(seed.colour);
                is_filled[y * width + x] = true;
            }
            front.push_back({y, {first, x}});
        }
    };
    const int reach = seed.crosses_corners ? 1 : 0;
    for (fill_spans_over(seed_y, {seed_x, seed_x + 1}); !front.empty(); front.pop_front()) {
        budget.check();
        const Span span = front.front();
        tally.add(4 + static_cast<std::uint64_t>(span.columns.end - span.columns.first));
        for (const int y : {span.y - 1, span.y + 1}) {
            fill_spans_over(y, {span.columns.first - reach, span.columns.end + reach});
        }
    }
}

}  // namespace

void fill_from_seed(Image& image, const Seed& seed, const Sampling& sampling,
                    const Stencil& stencil, const Budget& budget) {
    const int x =
        std::min(static_cast<int>(seed.at.x * sampling.pixels_a_mm), image.box().columns.end - 1);
    const int y =
        std::min(static_cast<int>(seed.at.y * sampling.pixels_a_mm), image.box().rows.end - 1);
    const Pixel old = image.at(x, y);
    if (!seed.boundary) {
        return spread(image, x, y, seed, stencil, budget,
                      [&](Pixel pixel) { return pixel == old; });
    }
    // A thin antialiased line never reaches its pen's colour, but gets a good part of the way.
    const Pixel boundary = opaque(*seed.boundary);
    const int margin = sampling.is_antialiased ? difference(old, boundary) * 3 / 4 : 0;
    spread(image, x, y, seed, stencil, budget, [&](Pixel pixel) {
        const bool is_on_the_way =
            difference(old, pixel) + difference(pixel, boundary) <= difference(old, boundary) + 8;
        return pixel != boundary && (difference(pixel, boundary) > margin || !is_on_the_way);
    });
}

}  // namespace plotd::raster
