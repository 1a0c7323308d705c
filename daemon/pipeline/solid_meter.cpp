#include "plotd/daemon/pipeline/solid_meter.hpp"

#include <numbers>
#include <numeric>

#include "plotd/daemon/style/brush.hpp"
#include "plotd/daemon/style/tone.hpp"
#include "plotd/protocol/geometry/colour_words.hpp"

namespace plotd {
namespace {

constexpr int grid_side = 300;
constexpr double coarse_tolerance = 0.1;  // mm

// Those of a typical letter or shape.
constexpr double halts_a_ring = 8;

}  // namespace

// It has an account of its own, so that it cannot make a job fail.
SolidMeter::SolidMeter(Size page, const JobOptions& options, const Budget& budget,
                       const std::optional<Layout>& layout, double magnification)
    : options_(options),
      budget_(budget.for_job(options.work, options.work_balance)),
      cell_{page.width / grid_side, page.height / grid_side} {
    JobOptions painting = options;
    painting.ink.paints = true;
    painting.ink.has_stroke_width = false;
    painting.pen_widths.clear();
    painting.hides_lines = false;
    painting.tolerance = std::max(options.tolerance, coarse_tolerance / magnification);
    PictureSink& self = *this;
    pipeline_.emplace(page, painting, budget_, self, layout,
                      PenPlan{.magnification = magnification});
}

void SolidMeter::run(const DrawingCommand& command) {
    has_looks_ |= std::holds_alternative<Appearance>(command);
    try {
        if (pipeline_ && !std::holds_alternative<DrawMesh>(command)) {
            pipeline_->run(command);
        }
    } catch (const Interrupted&) {
        throw;
    } catch (const Error&) {
        pipeline_.reset();
    }
}

double SolidMeter::spacing() const {
    return Brush{.pen = {.width = options_.width_of_pen(pen_.number, std::nullopt)}}
        .close_spacing();
}

// The pen has the stroke's width.
void SolidMeter::draw(const Strokes& strokes) {
    if (is_bare(pen_.colour, pipeline_->paper())) {
        return;
    }
    const double passes = pen_.width < 1.13 * spacing() ? 1 : std::ceil(pen_.width / spacing());
    has_areas_ |= passes > 2;
    for (std::size_t i = 0; i < strokes.size(); ++i) {
        const PagePoint from = std::exchange(last_, strokes.points[i]);
        if (strokes.actions[i] == Action::draw) {
            of_strokes_.mm += passes * distance(from, last_);
        } else {
            of_strokes_.lifts += 1;
            of_strokes_.halts += 3 * (passes - 1);
        }
    }
}

double SolidMeter::cover_of(const Fill& fill) const {
    const Colour colour = fill.tone();
    const std::optional<Colour> pen = value_for(options_.ink.pen_colours, pen_.number);
    if (fill.paint.gradient) {
        return 0.7;
    }
    if (fill.paint.only_hides || is_bare(colour, fill.paint.paper)) {
        return 0;
    }
    const bool is_toned = pen || options_.max_pens == 1U;
    return is_toned ? cover_for(colour, pen.value_or(Colour{}), fill.paint.paper, Mixing::light)
                    : 1;
}

void SolidMeter::fill(const Fill& fill) {
    const double density = cover_of(fill) / spacing();
    const Rect window = fill.clip ? fill.clip->bounds() : Rect::none();
    const ScanConverter::Range all{0, grid_side};
    const auto range_of = [&](double from, double to, double cell) {
        return fill.clip ? ScanConverter::Range{all.ceiling(from / cell), all.ceiling(to / cell)}
                         : all;
    };
    grid_.resize(std::size_t{grid_side} * grid_side);
    scan_.load(fill.polygon, range_of(window.top, window.bottom, cell_.height), [&](PagePoint p) {
        return PagePoint{p.x / cell_.width, p.y / cell_.height};
    });
    double cells = 0;
    scan_.pixels(
        range_of(window.left, window.right, cell_.width), [](int /*row*/) { return 0.0; },
        [&](int row, int first, int end) {
            std::fill_n(grid_.begin() + std::ptrdiff_t{row} * grid_side + first, end - first,
                        density);
            cells += end - first;
        });
    budget_.spend_about(cells / 8);
    if (density == 0) {
        return;
    }
    has_areas_ = true;
    painted_ += cells * density;
    const Polyline points = fill.polygon.rings.points();
    double perimeter = 0;
    fill.polygon.for_each_edge([&](std::uint32_t from, std::uint32_t to) {
        perimeter += distance(points[from], points[to]);
    });
    const auto outlines = static_cast<double>(fill.polygon.rings.size());
    const double rings = 1 + 2 * cells * cell_.width * cell_.height * density / (perimeter + 1e-9);
    const double hatch_turns = 2 * perimeter * density / std::numbers::pi;
    of_edges_.mm += perimeter / 4;
    of_edges_.halts += std::min(hatch_turns, outlines * rings * halts_a_ring);
    of_edges_.lifts += outlines;
}

std::optional<SolidInk> SolidMeter::ink() const {
    if (!pipeline_ || !has_areas_ || !has_looks_) {
        return std::nullopt;
    }
    const double seen = std::accumulate(grid_.begin(), grid_.end(), 0.0);
    const double share = painted_ > 0 ? std::sqrt(seen / painted_) : 1;
    return SolidInk{of_strokes_.mm + seen * cell_.width * cell_.height + share * of_edges_.mm,
                    of_strokes_.halts + share * of_edges_.halts,
                    of_strokes_.lifts + share * of_edges_.lifts};
}

}  // namespace plotd
