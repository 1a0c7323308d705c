#include "plotd/daemon/ink/stroke_meter.hpp"

#include <fmt/format.h>

#include <utility>

#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {

void StrokeMeter::select_pen(const Pen& pen) {
    const auto [place, is_new] = places_.try_emplace(pen.number, pens_.size());
    if (is_new) {
        pens_.emplace_back(pen, StrokeTotals{});
    }
    pen_changes_ += std::exchange(place_, place->second) != place->second ? 1 : 0;
    if (estimator_) {
        estimator_->select_pen(pen);
    }
}

// The sums are local copies, so that the compiler can keep them in registers.
void StrokeMeter::draw(const Strokes& batch) {
    StrokeTotals sum = totals_;
    sum.bounds = Rect::none();
    PagePoint pen = sum.strokes == 0 && batch.size() != 0 ? batch.points[0] : pen_;
    for (std::size_t i = 0; i < batch.size(); ++i) {
        const double length = distance(std::exchange(pen, batch.points[i]), batch.points[i]);
        const double drawn = length * static_cast<double>(batch.actions[i]);
        sum.bounds.include(pen);
        sum.drawn_mm += drawn;
        sum.travel_mm += length - drawn;
        sum.strokes += batch.actions[i] == Action::move ? 1 : 0;
    }
    if (!pens_.empty()) {
        StrokeTotals& own = pens_[place_].second;
        own.strokes += sum.strokes - totals_.strokes;
        own.drawn_mm += sum.drawn_mm - totals_.drawn_mm;
        own.bounds = own.bounds.united(sum.bounds);
    }
    sum.bounds = sum.bounds.united(totals_.bounds);
    totals_ = sum;
    pen_ = pen;
    if (estimator_) {
        estimator_->draw(batch);
    }
}

// Lengths are rounded as the index keeps them, so that a report is the same when it is read back.
std::vector<PenReport> StrokeMeter::pens() const {
    std::vector<PenReport> reports;
    for (const auto& [pen, own] : pens_) {
        const Rect box = own.bounds.is_empty() ? Rect{} : own.bounds;
        reports.push_back({pen.number, to_string(pen.colour), pen.width, own.strokes,
                           std::round(own.drawn_mm * 1000) / 1000,
                           fmt::format("{},{},{},{}", decimal(box.left), decimal(box.top),
                                       decimal(box.width()), decimal(box.height())),
                           printable(pen.label)});
    }
    return reports;
}

void StrokeMeter::finish() {
    if (estimator_) {
        estimator_->finish();
    }
}

}  // namespace plotd
