#include "plotd/daemon/pipeline/off_page_meter.hpp"

namespace plotd {

std::unique_ptr<OffPageMeter> OffPageMeter::make(Size page, JobOptions options,
                                                 const Budget& budget, const Matrix& placement,
                                                 const PenPlan& pens) {
    const std::optional<Size> own = options.own_page;
    const Rect seen = (own ? Rect::of(*own) : horizon).intersection(options.crop.value_or(horizon));
    const bool stays_on_page = !options.lays_out() && Rect::of(page).grown(1e-6).contains(seen);
    if (options.fit || stays_on_page || !seen.has_area()) {
        return nullptr;
    }
    options.crop = seen;
    options.hides_lines = false;
    return std::make_unique<OffPageMeter>(page, options, budget, placement, pens);
}

// The page is grown by far less than a pen's width, so that a line along its edge is on it.
OffPageMeter::OffPageMeter(Size page, const JobOptions& options, const Budget& budget,
                           const Matrix& placement, const PenPlan& pens)
    : page_(Rect::of(page).grown(1e-5)), clipper_(page_) {
    PictureSink& self = *this;
    pipeline_.emplace(page, options, budget, self, Layout{placement, horizon}, pens);
}

void OffPageMeter::run(const DrawingCommand& command) {
    try {
        if (pipeline_ && !std::holds_alternative<SeedFill>(command)) {
            pipeline_->run(command);
        }
    } catch (const CalledOff&) {
        throw;
    } catch (const Error&) {
        // Only a curve that runs far off the page can pass a limit here and not in the job's own
        // pipeline. At least so much is then lost.
        ink_.mm = std::max(ink_.mm, page_.width());
        pipeline_.reset();
    }
}

double OffPageMeter::length_off_page(PagePoint from, PagePoint to) {
    if (page_.contains(from) && page_.contains(to)) {
        return 0;
    }
    const std::array points{from, to};
    const std::array actions{Action::move, Action::draw};
    return distance(from, to) - length_of(clipper_.clip({points, actions}).points);
}

void OffPageMeter::draw(const Strokes& strokes) {
    for (std::size_t i = 0; i < strokes.size(); ++i) {
        const PagePoint to = strokes.points[i];
        if (strokes.actions[i] == Action::draw) {
            ink_.mm += length_off_page(last_, to);
            ink_.dots += is_after_move_ && to == last_ && !page_.contains(to) ? 1 : 0;
        }
        is_after_move_ = strokes.actions[i] == Action::move;
        last_ = to;
    }
}

void OffPageMeter::fill(const Fill& fill) {
    const Rect whole = bounds_of(fill.polygon.rings.points());
    const Rect shown = fill.clip ? whole.intersection(fill.clip->bounds()) : whole;
    if (fill.paint.only_hides || !shown.has_area() || page_.contains(shown)) {
        return;
    }
    for (std::size_t ring = 0; ring < fill.polygon.rings.size(); ++ring) {
        const std::span<const PagePoint> points = fill.polygon.rings[ring];
        for (std::size_t i = 0; i < points.size(); ++i) {
            ink_.mm += length_off_page(points[i], points[(i + 1) % points.size()]);
        }
    }
}

}  // namespace plotd
