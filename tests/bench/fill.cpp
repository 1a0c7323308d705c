// Flat fills without antialiasing, beside Cairo and AGG.
#include <agg_pixfmt_rgba.h>
#include <agg_rasterizer_scanline_aa.h>
#include <agg_renderer_scanline.h>
#include <agg_scanline_bin.h>
#include <cairo.h>
#include <fmt/format.h>

#include <numbers>
#include <random>

#include "bench.hpp"
#include "plotd/drivers/raster/painter.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd::bench {
namespace {

constexpr int side = 2000;

// Its corners lie at even angles, from `least` to `most` pixels out.
Polygon rough_disc(std::mt19937& random, PagePoint centre, int corners, double least, double most) {
    Polygon polygon;
    for (int i = 0; i < corners; ++i) {
        const double radius = std::uniform_real_distribution(least, most)(random);
        const double angle = 2 * std::numbers::pi * i / corners + 0.3;
        const PagePoint p{centre.x + radius * std::cos(angle), centre.y + radius * std::sin(angle)};
        i == 0 ? polygon.rings.move(p) : polygon.rings.draw(p);
    }
    return polygon;
}

void fill_by_agg(const std::vector<Polygon>& polygons, std::vector<std::uint32_t>& pixels) {
    agg::rendering_buffer buffer(reinterpret_cast<agg::int8u*>(pixels.data()), side, side,
                                 4 * side);
    agg::pixfmt_bgra32 format(buffer);
    agg::renderer_base<agg::pixfmt_bgra32> renderer(format);
    agg::rasterizer_scanline_aa<> rasterizer(1U << 14);
    agg::scanline_bin scanline;
    rasterizer.gamma(agg::gamma_threshold(0.5));
    rasterizer.filling_rule(agg::fill_even_odd);
    for (const Polygon& polygon : polygons) {
        rasterizer.reset();
        unsigned command = agg::path_cmd_move_to;
        for (const PagePoint p : polygon.rings.points()) {
            rasterizer.add_vertex(p.x, p.y, std::exchange(command, agg::path_cmd_line_to));
        }
        agg::render_scanlines_bin_solid(rasterizer, scanline, renderer, agg::rgba8(0, 0, 0));
    }
}

void fill_by_cairo(const std::vector<Polygon>& polygons, std::vector<std::uint32_t>& pixels) {
    cairo_surface_t* const surface = cairo_image_surface_create_for_data(
        reinterpret_cast<unsigned char*>(pixels.data()), CAIRO_FORMAT_ARGB32, side, side, 4 * side);
    cairo_t* const cairo = cairo_create(surface);
    cairo_set_antialias(cairo, CAIRO_ANTIALIAS_NONE);
    cairo_set_fill_rule(cairo, CAIRO_FILL_RULE_EVEN_ODD);
    for (const Polygon& polygon : polygons) {
        for (const PagePoint p : polygon.rings.points()) {
            cairo_line_to(cairo, p.x, p.y);
        }
        cairo_fill(cairo);
    }
    cairo_destroy(cairo);
    cairo_surface_destroy(surface);
}

double count_inked(std::span<const std::uint32_t> pixels) {
    return static_cast<double>(std::ranges::count(pixels, 0xff000000));
}

// Gives our time.
double compare_fills(const std::string& what, const std::vector<Polygon>& polygons) {
    std::vector<std::uint32_t> by_agg(std::size_t{side} * side);
    std::vector<std::uint32_t> by_cairo = by_agg;
    raster::Painter painter(side, side, {1, false}, 0, Budget());
    const auto ours = [&] {
        std::ranges::for_each(polygons, [&](const Polygon& polygon) { painter.fill({polygon}); });
    };
    const std::vector<double> times = race(
        {ours, [&] { fill_by_agg(polygons, by_agg); }, [&] { fill_by_cairo(polygons, by_cairo); }},
        7);

    const double inked = count_inked({&painter.image().at(0, 0), by_agg.size()});
    // Cairo closes gaps of one pixel, of which a jagged rim has many.
    if (std::abs(count_inked(by_agg) / inked - 1) > 0.01 ||
        std::abs(count_inked(by_cairo) / inked - 1) > 0.04) {
        throw Error(fmt::format("{} pixels were filled, but {} by AGG and {} by Cairo", inked,
                                count_inked(by_agg), count_inked(by_cairo)));
    }
    report(fmt::format("fill {}: speed over AGG's", what), times[1] / times[0], "×", at_least(1));
    report(fmt::format("fill {}: speed over Cairo's", what), times[2] / times[0], "×", at_least(1));
    return times[0];
}

}  // namespace

void fills() {
    std::mt19937 random(5);
    std::uniform_real_distribution<double> anywhere(20, side - 20);
    std::vector<Polygon> small;
    small.reserve(50'000);
    for (int i = 0; i < 50'000; ++i) {
        small.push_back(rough_disc(random, {anywhere(random), anywhere(random)}, 3 + i % 6, 3, 10));
    }
    compare_fills("50,000 small polygons", small);

    constexpr PagePoint centre{side / 2.0, side / 2.0};
    const double usual =
        compare_fills("one of 100,000 edges", {rough_disc(random, centre, 100'000, 950, 990)});
    const Polygon plain = rough_disc(random, centre, 100, 970, 971);
    const Polygon huge = rough_disc(random, centre, 1'000'000, 950, 990);
    raster::Painter painter(side, side, {1, false}, 0, Budget());
    const std::vector<double> times =
        race({[&] { painter.fill({plain}); }, [&] { painter.fill({huge}); }}, 7);
    report("fill: time for ten times the edges, beyond that for the pixels",
           (times[1] - times[0]) / (usual - times[0]), "×", at_most(13));
}

}  // namespace plotd::bench
