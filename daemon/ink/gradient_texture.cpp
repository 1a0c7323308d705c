#include "plotd/daemon/ink/gradient_texture.hpp"

namespace plotd {

// The texture reaches half a pixel beyond the fill, so that it does not repeat at the edge.
void fill_with_gradient(const Fill& fill, FillSink& sink, const Budget& budget) {
    constexpr double pixel_mm = 0.25;
    constexpr double most_pixels = 256;  // on a side
    const Polyline points = fill.polygon.rings.points();
    const Rect box = bounds_of(points).grown(pixel_mm / 2);
    const auto pixels_in = [&](double mm) {
        return static_cast<std::uint32_t>(std::min(std::ceil(mm / pixel_mm), most_pixels));
    };
    Texture texture{pixels_in(box.width()), pixels_in(box.height())};
    budget.spend(std::uint64_t{8} * texture.width * texture.height);
    for (std::uint32_t row = 0; row < texture.height; ++row) {
        for (std::uint32_t column = 0; column < texture.width; ++column) {
            Tint tint =
                fill.paint.gradient->at({box.left + box.width() * (column + 0.5) / texture.width,
                                         box.top + box.height() * (row + 0.5) / texture.height});
            tint.opacity *= fill.paint.opacity;
            const std::array<double, 3> seen = tint.over(channels_of(fill.paint.paper));
            texture.pixels.push_back(colour_of(seen));
            for (std::size_t i = 0; i < 3; ++i) {
                texture.sums[i] += static_cast<std::uint64_t>(std::lround(seen[i]));
            }
        }
    }
    std::vector<Varyings> varyings(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
        varyings[i].values[Varyings::one_over_w] = 1;
        varyings[i].values[Varyings::u_over_w] = (points[i].x - box.left) / box.width();
        varyings[i].values[Varyings::v_over_w] = (points[i].y - box.top) / box.height();
    }
    sink.fill({fill.polygon, varyings, {.texture = &texture}, fill.clip});
}

}  // namespace plotd
