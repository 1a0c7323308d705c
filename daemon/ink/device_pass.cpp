#include "plotd/daemon/ink/device_pass.hpp"

#include <fmt/format.h>

#include "plotd/daemon/ink/compositor.hpp"
#include "plotd/daemon/ink/cut_sparing.hpp"
#include "plotd/daemon/ink/depth_plane.hpp"
#include "plotd/daemon/ink/gradient_texture.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {

void DevicePass::PenGate::draw(const Strokes& strokes) {
    if (strokes.size() != 0) {
        take_up_pen();
        sink_.draw(strokes);
    }
}

void DevicePass::PenGate::take_up_pen() {
    if (taken_ != wanted_) {
        sink_.select_pen(wanted_);
        taken_ = wanted_;
    }
}

DevicePass::DevicePass(JobOptions options, const Budget& budget, const InkTarget& target)
    : options_(std::move(options)),
      target_(target),
      budget_(budget),
      gate_(target.strokes),
      hatcher_(options_.ink.tones_by_pen && target.least_line_width == 0, budget) {
    if (options_.ink.composes() && options_.whole) {
        options_.occludes = options_.draws_as_seen = true;
    }
    if (!target_.routing.pace.is_known()) {
        target_.routing.pace = PaceSummary::of(usual_plotter);
    }
    if (options_.optimising) {
        optimiser_.emplace(*options_.optimising, target.routing, budget);
    }
}

DevicePass::~DevicePass() = default;

void DevicePass::ink(const Strokes& strokes, bool is_shading) {
    budget_.check();
    // A mesh's lines are held back until the picture is complete. Other strokes may overtake them,
    // but not from the far side of a stop. Where fills are painted, no stroke is held back for this
    // reason, as it would end up on top of the fills that follow it.
    const bool would_pass_stop =
        target_.fills == nullptr && remover_ && remover_->has_strokes_before_stop(pen_);
    // In a stream, a line may not overtake an area from the far side of a stop either.
    if (compositor_ && !options_.occludes && compositor_->has_area_before(pen_.stops)) {
        release_visible();
    }
    const bool may_repeat_cut = compositor_ && options_.ink.welds();
    if (options_.occludes || !strokes.depths.empty() || would_pass_stop || may_repeat_cut) {
        turns_.try_emplace(pen_.number, turns_.size());
        return remover().add(pen_, strokes, is_shading);
    }
    after_hiding().select_pen(pen_.without_look());
    after_hiding().draw(strokes);
}

void DevicePass::fill(const Fill& fill) {
    budget_.check();
    const FillPaint& paint = fill.paint;
    const bool is_pattern_of_lines = paint.hatches && paint.hatching.inset == false;
    if (options_.ink.composes() && !paint.is_face && !paint.tests_depth && !is_pattern_of_lines) {
        return compose(fill);
    }
    const bool is_painted =
        !paint.only_hides && target_.fills != nullptr && !options_.ink.hatches && !paint.hatches;
    // Pixels show for themselves what a fill hides, and with the full width of each stroke.
    const bool hides_by_paint =
        is_painted && target_.seeds != nullptr && options_.draws_as_seen && !options_.hides_lines;
    if (hides_by_paint) {
        release_visible();
    } else if (!paint.is_face && (options_.occludes || options_.hides_lines)) {
        const bool is_flat = !options_.draws_as_seen || !paint.tests_depth;
        const bool gets_strokes =
            !paint.is_left_out && (paint.is_outlined || (!paint.only_hides && !is_painted));
        remover().add(pen_, fill,
                      {options_.hides_lines, options_.occludes && is_flat, gets_strokes});
    }
    if (paint.only_hides) {
        return;
    }
    if (!is_painted) {
        return hatch(fill);
    }
    // A texture may be defined anew, so its fill cannot wait.
    if (!remover_ || !options_.draws_as_seen || paint.texture != nullptr) {
        return paint_with(pen_, fill);
    }
    remover().defer(
        [this, pen = pen_, polygon = Polygon{fill.polygon.rings.copy(budget_), fill.polygon.rule},
         varyings = std::vector(fill.varyings.begin(), fill.varyings.end()), paint,
         clip = fill.clip] {
            paint_with(pen, {polygon, varyings, paint, clip});
        },
        fill.varyings.size());
}

void DevicePass::paint_with(const Pen& pen, const Fill& fill) {
    gate_.select_pen(pen);
    gate_.take_up_pen();
    if (fill.paint.gradient) {
        return fill_with_gradient(fill, *target_.fills, budget_);
    }
    target_.fills->fill(fill);
}

// A fill hides only the lines before it, unless the edges that a clip cuts follow as lines.
void DevicePass::compose(const Fill& fill) {
    const FillPaint& paint = fill.paint;
    const bool has_cut_edges = paint.only_hides && paint.is_outlined && !paint.is_left_out;
    if (options_.occludes && !paint.spares_lines && (remover_ || has_cut_edges)) {
        remover().add(pen_, fill,
                      {.is_solid = false, .is_cover = true, .gets_strokes = has_cut_edges});
    }
    if (!compositor_) {
        compositor_ = std::make_unique<Compositor>(
            Compositor::Rules{options_.ink.welds(), options_.max_pens.has_value()}, budget_);
    }
    const FillStyle style = style_of(paint);
    const bool has_ink = !paint.only_hides && style != FillStyle::none;
    if (has_ink) {
        turns_.try_emplace(pen_.number, turns_.size());
    }
    compositor_->add(fill, has_ink ? std::optional(brush_for(paint, style)) : std::nullopt);
}

FillStyle DevicePass::style_of(const FillPaint& paint) const {
    const InkOptions& ink = options_.ink;
    if (const std::optional<FillStyle> own = value_for(ink.pen_fills, pen_.number)) {
        return *own;
    }
    if (paint.hatches) {
        return FillStyle::hatch;
    }
    if (ink.welds()) {
        return FillStyle::outline;
    }
    if (paint.is_stroke) {
        return ink.fill && is_true_to_look(*ink.fill) ? *ink.fill : FillStyle::solid;
    }
    return ink.fill.value_or(paint.is_outlined ? FillStyle::outline : FillStyle::hatch);
}

Brush DevicePass::brush_for(const FillPaint& paint, FillStyle style) const {
    Brush brush{style, pen_.without_look(), paint.hatching, target_.routing.pace, budget_};
    brush.pen.width = std::max({pen_.width, target_.least_line_width, min_hatch_spacing});
    return brush;
}

// A beam and a blade leave no line whose width could spill. Faces in space must meet their
// neighbours' hatching.
bool DevicePass::keeps_inside(const FillPaint& paint) const {
    return paint.hatching.inset.value_or(true) && target_.least_line_width == 0 &&
           !target_.has_blade && !paint.is_face && !paint.tests_depth && !options_.hides_lines;
}

void DevicePass::hatch(const Fill& fill) {
    const bool is_face = fill.paint.is_face;
    const Brush brush = brush_for(fill.paint, FillStyle::hatch);
    const bool hides = options_.occludes || options_.hides_lines;
    blank_fills_ += !is_face && !hides && hatcher_.leaves_blank(fill, pen_) ? 1 : 0;
    flattened_fills_ += !fill.paint.is_one_colour() || fill.paint.pattern != solid_pattern ? 1 : 0;
    if (keeps_inside(fill.paint)) {
        return hatcher_.inside(fill, brush).for_each_batch(budget_, [&](Strokes strokes) {
            strokes.are_passes = true;
            ink(strokes, false);
        });
    }
    const std::optional<DepthPlane> plane =
        is_face || options_.hides_lines ? DepthPlane::of(fill) : std::nullopt;
    if (is_face && !plane) {
        return;
    }
    SegmentSplitter splitter;
    std::vector<double> depths;
    const Paths lines = hatcher_.up_to_outline(fill, brush.pen);
    lines.for_each_batch(budget_, [&](Strokes strokes) {
        depths.clear();
        for (const PagePoint p : plane ? strokes.points : Polyline()) {
            depths.push_back(plane->at(p));
        }
        strokes.depths = depths;
        if (!fill.clip) {
            return ink(strokes, is_face);
        }
        const auto keep_inside = [&](const DeepSegment& segment, Intervals& parts) {
            fill.clip->parts_inside(segment.from, segment.to, Region::Outline::inside, budget_,
                                    parts);
        };
        splitter.cut(strokes, budget_, keep_inside,
                     [&](const Strokes& inside) { ink(inside, is_face); });
    });
}

void DevicePass::seed(const Seed& seed) {
    if (target_.seeds == nullptr) {
        throw Error(
            "a seed fill needs pixels, so only a raster device can do it; give the shape's outline "
            "between fill begin and fill end");
    }
    release();
    target_.seeds->seed(seed);
}

void DevicePass::occlude(std::span<const Facet> facets, const Clip& clip) {
    remover().add(facets, clip);
}

void DevicePass::frame(const Frame& frame) {
    release();
    if (target_.frames != nullptr) {
        target_.frames->frame(frame);
    }
}

void DevicePass::release_visible() {
    const std::unique_ptr<Compositor> compositor = std::move(compositor_);
    AreasFirst sink(compositor ? compositor->finish() : std::vector<InkedArea>(), turns_, budget_,
                    after_hiding());
    std::optional<CutSparing> sparing;
    if (compositor && options_.ink.welds()) {
        const double same_cut = 1.5 * std::max(options_.tolerance, JobOptions{}.tolerance);
        sparing.emplace(sink.areas(), same_cut, budget_, sink);
    }
    if (const std::unique_ptr<HiddenLineRemover> gathered = std::move(remover_)) {
        gathered->release(sparing ? static_cast<StrokeSink&>(*sparing) : sink);
    }
    sink.finish();
}

void DevicePass::release() {
    release_visible();
    if (optimiser_) {
        optimiser_->release(gate_);
    }
}

HiddenLineRemover& DevicePass::remover() {
    if (!remover_) {
        remover_ = std::make_unique<HiddenLineRemover>(budget_, options_);
    }
    budget_.check_gathered(remover_->gathered(), "the picture");
    return *remover_;
}

std::vector<std::string> DevicePass::warnings() const {
    std::vector<std::string> warnings;
    if (blank_fills_ != 0) {
        warnings.push_back(
            fmt::format("{} too pale to hatch stayed blank", counted(blank_fills_, "fill")));
    }
    if (flattened_fills_ != 0) {
        warnings.push_back(
            fmt::format("{} with a pattern, a texture or vertex colours got one tone of hatching",
                        counted(flattened_fills_, "fill")));
    }
    return warnings;
}

}  // namespace plotd
