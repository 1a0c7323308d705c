#include "plotd/daemon/style/parallel_lines.hpp"

#include "plotd/daemon/style/dither.hpp"

namespace plotd {
namespace {

// Below this cover, links along the outline would make the edge darker than the rest.
constexpr double least_cover_for_zigzags = 0.5;

// A gradient is often saved as many narrow bands. Lines can run on from band to band only if all
// have the same spacing. In pen widths.
constexpr double widest_band = 5;

Paths dithered_lines(const Polygon& polygon, double angle, const Tone& tone, const Brush& brush) {
    const HatchLines set{.angle = angle,
                         .spacing = brush.close_spacing(),
                         .zigzags = false,
                         .draws_at_least_one = false};
    const Paths lines = hatch(polygon, {&set, 1}, brush.budget);
    const Direction along = direction_at(angle);
    Paths dark;
    for (std::size_t i = 0; i < lines.size(); ++i) {
        const PagePoint p = lines[i].front();
        const double number = (p.y * along.cos - p.x * along.sin) / set.spacing - set.phase;
        add_where_dark(lines[i], threshold_of_line(std::llround(number), brush), tone, brush, dark);
    }
    return dark;
}

}  // namespace

// Crossed lines overlap, so each set must cover more than half of what is wanted.
std::vector<HatchLines> lines_for_cover(double cover, double line_width, const Hatching& hatching) {
    const bool crosses = hatching.cross.value_or(false);
    const double share = crosses ? 1 - std::sqrt(1 - cover) : cover;
    std::vector<HatchLines> sets{{.angle = hatching.angle.value_or(usual_hatch_angle),
                                  .spacing = hatching.spacing.value_or(line_width / share),
                                  .zigzags = hatching.zigzag.value_or(true)}};
    if (crosses) {
        sets.push_back(sets.front());
        sets.back().angle += 90;
    }
    return sets;
}

Paths parallel_lines(const Polygon& polygon, const Tone& tone, const Brush& brush,
                     std::optional<double> patch_breadth) {
    const bool is_alone = !patch_breadth;
    const bool is_band = !is_alone && *patch_breadth < widest_band * brush.pen.width;
    Hatching hatching = brush.hatching;
    hatching.angle =
        hatching.angle.value_or(tone.angle().value_or(usual_hatch_angle)) + tone.turn();
    if (!hatching.spacing && (!tone.even() || is_band)) {
        return dithered_lines(polygon, *hatching.angle, tone, brush);
    }
    const double cover = tone.even().value_or(1);
    if (brush.style != FillStyle::hatch && !hatching.spacing &&
        (cover < least_cover_for_zigzags || !is_alone || hatching.cross == true)) {
        hatching.zigzag = false;
    }
    std::vector<HatchLines> sets = lines_for_cover(cover, brush.pen.width, hatching);
    std::ranges::for_each(sets, [&](HatchLines& set) { set.draws_at_least_one = is_alone; });
    return hatch(polygon, sets, brush.budget);
}

}  // namespace plotd
