#include "plotd/daemon/ink/hatcher.hpp"

#include "plotd/daemon/area/clip_areas.hpp"
#include "plotd/daemon/area/islands.hpp"
#include "plotd/daemon/area/operations.hpp"
#include "plotd/daemon/style/parallel_lines.hpp"
#include "plotd/daemon/style/shading.hpp"
#include "plotd/protocol/geometry/colour_words.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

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

std::vector<HatchLines> lines_for_face(const Fill& fill, double line_width) {
    const Hatching& hatching = fill.paint.hatching;
    const double angle = hatching.angle.value_or(usual_hatch_angle);
    const double spacing = hatching.spacing ? 4 * *hatching.spacing : shading_widths * line_width;
    const double darkness = darkness_of(fill);
    std::vector<HatchLines> sets;
    for (const ShadingLayer& layer : shading_layers) {
        if (darkness >= layer.darkness) {
            sets.push_back({angle + layer.turn, spacing, layer.phase + 0.1, false, false});
        }
    }
    return sets;
}

}  // namespace

Hatcher::Hatcher(bool tones_by_pen, const Budget& budget)
    : tones_by_pen_(tones_by_pen), budget_(budget), clips_(std::make_unique<ClipAreas>(budget)) {}

Hatcher::~Hatcher() = default;

double Hatcher::cover_of(const Fill& fill, const Pen& pen) const {
    if (!tones_by_pen_) {
        return darkness_of(fill);
    }
    const Colour paper = fill.paint.paper;
    return is_bare(fill.tone(), paper) ? 0
                                       : cover_for(fill.tone(), pen.colour, paper, Mixing::numbers);
}

bool Hatcher::leaves_blank(const Fill& fill, const Pen& pen) const {
    return !fill.paint.hatching.spacing && cover_of(fill, pen) < palest;
}

Paths Hatcher::up_to_outline(const Fill& fill, const Pen& pen) const {
    const double line_width = std::max(pen.width, min_hatch_spacing);
    if (fill.paint.is_face) {
        return hatch(fill.polygon, lines_for_face(fill, line_width), budget_);
    }
    if (leaves_blank(fill, pen)) {
        return {};
    }
    const double cover = cover_of(fill, pen);
    Hatching hatching = fill.paint.hatching;
    if (!tones_by_pen_ && !hatching.spacing) {
        hatching.spacing = (hatching.cross == true ? 2 : 1) * line_width / cover;
    }
    return hatch(fill.polygon, lines_for_cover(cover, line_width, hatching), budget_);
}

Paths Hatcher::inside(const Fill& fill, const Brush& brush) {
    Paths all;
    if (leaves_blank(fill, brush.pen)) {
        return all;
    }
    const Tone tone(cover_of(fill, brush.pen));
    Area area = resolved(rings_of(fill.polygon.rings), fill.polygon.rule, budget_);
    for (const Area& island : islands_of(clips_->within(std::move(area), fill.clip), budget_)) {
        all.add(shade_island(island, tone, brush));
        budget_.check_gathered(all.points().size(), "the fill's hatching");
    }
    return all;
}

}  // namespace plotd
