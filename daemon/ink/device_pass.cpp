#include "plotd/daemon/ink/device_pass.hpp"

#include <fmt/format.h>

#include "plotd/daemon/ink/depth_plane.hpp"
#include "plotd/daemon/ink/hatcher.hpp"
#include "plotd/protocol/base/strings.hpp"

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
    : options_(std::move(options)), target_(target), budget_(budget), gate_(target.strokes) {
    if (options_.optimising) {
        optimiser_.emplace(*options_.optimising, target.routing, budget);
    }
}

void DevicePass::ink(const Strokes& strokes, bool is_shading) {
    budget_.check();
    // A mesh's lines are held back until the picture is complete. Other strokes may overtake them,
    // but not from the far side of a stop. Where fills are painted, no stroke is held back for this
    // reason, as it would end up on top of the fills that follow it.
    const bool would_pass_stop =
        target_.fills == nullptr && remover_ && remover_->has_strokes_before_stop(pen_);
    if (options_.occludes || !strokes.depths.empty() || would_pass_stop) {
        return remover().add(pen_, strokes, is_shading);
    }
    after_hiding().select_pen(pen_);
    after_hiding().draw(strokes);
}

void DevicePass::fill(const Fill& fill) {
    budget_.check();
    const FillPaint& paint = fill.paint;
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
    target_.fills->fill(fill);
}

void DevicePass::hatch(const Fill& fill) {
    const bool is_face = fill.paint.is_face;
    blank_fills_ +=
        !is_face && is_left_blank(fill) && !options_.occludes && !options_.hides_lines ? 1 : 0;
    flattened_fills_ += !fill.paint.is_one_colour() || fill.paint.pattern != solid ? 1 : 0;
    const std::optional<DepthPlane> plane =
        is_face || options_.hides_lines ? DepthPlane::of(fill) : std::nullopt;
    if (is_face && !plane) {
        return;
    }
    SegmentSplitter splitter;
    std::vector<double> depths;
    const Paths lines = hatch_fill(fill, std::max(pen_.width, target_.least_line_width), budget_);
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
    if (const std::unique_ptr<HiddenLineRemover> gathered = std::move(remover_)) {
        gathered->release(after_hiding());
    }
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
