#include "plotd/daemon/pipeline/off_page_meter.hpp"

#include "plotd/protocol/own_page.hpp"

namespace plotd {
namespace {

// Far less than a pen's width, so that a line along the page's edge is on it.
constexpr double on_edge_mm = 1e-5;

}  // namespace

std::unique_ptr<OffPageMeter> OffPageMeter::make(Size page, JobOptions options,
                                                 const Budget& budget, const Matrix& placement,
                                                 const PenPlan& pens) {
    const Rect all = horizon_of(options);
    const Rect seen = (options.own_page ? Rect::of(*options.own_page) : all)
                          .intersection(options.crop.value_or(all));
    if (options.fit || !seen.has_area() ||
        Rect::of(page).grown(on_edge_mm).contains(transformed(seen, placement))) {
        return nullptr;
    }
    options.crop = seen;
    options.optimising.reset();
    options.hides_lines &= options.lays_out();  // otherwise a view ends at the page
    return std::make_unique<OffPageMeter>(page, options, budget, placement, pens);
}

OffPageMeter::OffPageMeter(Size page, const JobOptions& options, const Budget& budget,
                           const Matrix& placement, const PenPlan& pens)
    : page_(Rect::of(page).grown(on_edge_mm)), counter_(page_), pass_(options, budget, {counter_}) {
    PictureSink& self = *this;
    pipeline_.emplace(page, options, budget, self, Layout{placement, horizon_of(options)}, pens);
}

template <class Step>
void OffPageMeter::measure(const Step& step) {
    try {
        if (pipeline_) {
            step();
        }
    } catch (const Interrupted&) {
        throw;
    } catch (const OverBudget&) {
        throw;
    } catch (const Error&) {
        // Only a curve or a fill that runs far off the page can pass a limit here and not in the
        // job's own pipeline. At least a page's width of ink then counts as lost.
        counter_.ink.mm = std::max(counter_.ink.mm, page_.width());
        pipeline_.reset();
    }
}

void OffPageMeter::run(const DrawingCommand& command) {
    if (!std::holds_alternative<SeedFill>(command)) {
        measure([&] { pipeline_->run(command); });
    }
}

void OffPageMeter::finish() {
    measure([&] { pipeline_->finish_strokes(); });
    if (has_left_page_) {
        measure([&] { pass_.release(); });
    }
}

void OffPageMeter::draw(const Strokes& strokes) {
    has_left_page_ = has_left_page_ || !page_.contains(bounds_of(strokes.points));
    pass_.draw(strokes);
}

// A fill that lies on the page need not be hatched.
void OffPageMeter::fill(const Fill& fill) {
    const Rect whole = bounds_of(fill.polygon.rings.points());
    const bool is_on_page =
        page_.contains(fill.clip ? whole.intersection(fill.clip->bounds()) : whole);
    has_left_page_ |= !is_on_page;
    Fill measured = fill;
    measured.paint.only_hides |= is_on_page;
    pass_.fill(measured);
}

double OffPageMeter::Counter::length_off_page(PagePoint from, PagePoint to) {
    if (page_.contains(from) && page_.contains(to)) {
        return 0;
    }
    const std::array points{from, to};
    const std::array actions{Action::move, Action::draw};
    return distance(from, to) - length_of(clipper_.clip({points, actions}).points);
}

void OffPageMeter::Counter::draw(const Strokes& strokes) {
    for (std::size_t i = 0; i < strokes.size(); ++i) {
        const PagePoint to = strokes.points[i];
        if (strokes.actions[i] == Action::draw) {
            ink.mm += length_off_page(last_, to);
            ink.dots += is_after_move_ && to == last_ && !page_.contains(to) ? 1 : 0;
        }
        is_after_move_ = strokes.actions[i] == Action::move;
        last_ = to;
    }
}

}  // namespace plotd
