#include "plotd/drivers/raster/stencil.hpp"

#include <fmt/format.h>

namespace plotd::raster {
namespace {

// Each level of nested regions keeps a mask while its members are worked out.
constexpr std::size_t most_mask_pixels = std::size_t{4} * max_raster_pixels;

bool is_upright_rectangle(const Polygon& polygon, const Rect& bounds) {
    const Polyline ring = polygon.rings.size() == 1 ? polygon.rings[0] : Polyline();
    if (ring.size() != (is_loop(ring) ? 5 : 4) || ring[0] == ring[2] || ring[1] == ring[3]) {
        return false;
    }
    for (std::size_t i = 0; i < 4; ++i) {
        const PagePoint p = ring[i];
        const bool is_corner = (p.x == bounds.left || p.x == bounds.right) &&
                               (p.y == bounds.top || p.y == bounds.bottom);
        if (!is_corner || (p.x == ring[(i + 1) % 4].x) == (p.y == ring[(i + 1) % 4].y)) {
            return false;
        }
    }
    return true;
}

// The pixels whose centres are in it.
PixelBox pixels_of(const Rect& area, const Sampling& sampling, const PixelBox& within) {
    const PagePoint first = ToSamples{sampling.pixels_a_mm}({area.left, area.top});
    const PagePoint end = ToSamples{sampling.pixels_a_mm}({area.right, area.bottom});
    return within.intersection({{within.columns.ceiling(first.x), within.columns.ceiling(end.x)},
                                {within.rows.ceiling(first.y), within.rows.ceiling(end.y)}});
}

void cover(const Polygon& polygon, const Sampling& sampling, const Budget& budget,
           Plane<Coverage>& mask) {
    if (sampling.is_antialiased) {
        CoverageRows(mask.box().columns.end, budget,
                     [&](int y, int x, std::span<const Coverage> row) {
                         std::ranges::copy(row, &mask.at(x, y));
                     })
            .add(polygon, sampling.pixels_a_mm, mask.box());
        return;
    }
    ScanConverter scan(budget);
    scan.load(polygon, mask.box().rows, ToSamples{sampling.pixels_a_mm});
    scan.pixels(mask.box().columns, unshifted, [&](int y, int first, int end) {
        std::fill_n(&mask.at(first, y), end - first, full);
    });
}

template <class Visit>
void for_each_pixel(const PixelBox& box, const Budget& budget, Visit visit) {
    for (int y = box.rows.first; y < box.rows.end; ++y) {
        budget.check();
        for (int x = box.columns.first; x < box.columns.end; ++x) {
            visit(x, y);
        }
    }
}

}  // namespace

Stencil Stencil::of(const Region& region, const Sampling& sampling, const PixelBox& within,
                    const Budget& budget, std::size_t held) {
    if (region.kind() == Region::Kind::polygon &&
        is_upright_rectangle(region.polygon(), region.bounds())) {
        return {pixels_of(region.bounds(), sampling, within)};
    }
    Stencil stencil{pixels_of(region.bounds().grown(1 / sampling.pixels_a_mm), sampling, within)};
    if (region.kind() != Region::Kind::all_of) {
        if (held + stencil.box.pixels() > most_mask_pixels) {
            throw Error(
                fmt::format("the masks of nested clip regions pass the raster limit of {} pixels; "
                            "lower the dpi",
                            most_mask_pixels));
        }
        budget.spend(stencil.box.pixels() / 2);
        stencil.mask = {stencil.box, 0, budget};
    }
    if (region.kind() == Region::Kind::polygon && !stencil.box.is_empty()) {
        cover(region.polygon(), sampling, budget, stencil.mask);
    }
    for (const Clip& member : region.members()) {
        Stencil own =
            of(*member, sampling, stencil.box, budget, held + stencil.mask.box().pixels());
        if (region.kind() == Region::Kind::any_of) {
            for_each_pixel(own.box, budget,
                           [&](int x, int y) { stencil.mask.at(x, y) |= own.at(x, y); });
            continue;
        }
        if (!own.mask.empty()) {
            for_each_pixel(own.box, budget,
                           [&](int x, int y) { own.mask.at(x, y) &= stencil.at(x, y); });
            stencil.mask = std::move(own.mask);
        }
        stencil.box = own.box;
    }
    return stencil;
}

}  // namespace plotd::raster
