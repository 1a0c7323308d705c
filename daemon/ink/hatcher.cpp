#include "plotd/daemon/ink/hatcher.hpp"

#include "plotd/drivers/kit/fill/hatch.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

constexpr double usual_angle = 45;
constexpr double palest = 0.02;

// A face gets every layer whose darkness it reaches. Later layers fall in the middle of the gaps
// that earlier layers left.
struct ShadingLayer {
    double darkness;
    double turn;
    double phase;
};
constexpr auto shading_layers = std::to_array<ShadingLayer>({{0.12, 0, 0},
                                                             {0.26, 0, 0.5},
                                                             {0.42, 0, 0.25},
                                                             {0.42, 0, 0.75},
                                                             {0.58, 90, 0},
                                                             {0.7, 90, 0.5}});
constexpr double shading_widths = 10;  // between the lines of one layer

double darkness_of(const Fill& fill) {
    const auto [red, green, blue] = channels_of(fill.tone());
    return 1 - (0.2126 * red + 0.7152 * green + 0.0722 * blue) / 255;
}

}  // namespace

bool is_left_blank(const Fill& fill) {
    return !fill.paint.hatching.spacing && darkness_of(fill) < palest;
}

Paths hatch_fill(const Fill& fill, double line_width, const Budget& budget) {
    const Hatching& hatching = fill.paint.hatching;
    const double angle = hatching.angle.value_or(usual_angle);
    const double darkness = darkness_of(fill);
    line_width = std::max(line_width, min_hatch_spacing);
    std::array<HatchLines, shading_layers.size()> sets;
    std::size_t count = 0;
    if (fill.paint.is_face) {
        const double spacing =
            hatching.spacing ? 4 * *hatching.spacing : shading_widths * line_width;
        for (const ShadingLayer& layer : shading_layers) {
            if (darkness >= layer.darkness) {
                sets[count++] = {angle + layer.turn, spacing, layer.phase + 0.1, false, false};
            }
        }
    } else if (!is_left_blank(fill)) {
        const int directions = hatching.cross.value_or(false) ? 2 : 1;
        const double spacing =
            hatching.spacing ? *hatching.spacing : directions * line_width / darkness;
        for (int i = 0; i < directions; ++i) {
            sets[count++] = {.angle = angle + 90 * i,
                             .spacing = spacing,
                             .zigzags = hatching.zigzag.value_or(true)};
        }
    }
    return hatch(fill.polygon, std::span(sets).first(count), budget);
}

}  // namespace plotd
