#include "plotd/daemon/ink/stroke_meter.hpp"

#include <utility>

namespace plotd {

StrokeMeter::StrokeMeter(const std::optional<MotionModel>& motion) {
    if (motion) {
        estimator_.emplace(*motion);
    }
}

void StrokeMeter::select_pen(const Pen& pen) {
    if (estimator_) {
        estimator_->select_pen(pen);
    }
}

// The sums are local copies, so that the compiler can keep them in registers.
void StrokeMeter::draw(const Strokes& batch) {
    StrokeTotals sum = totals_;
    PagePoint pen = sum.strokes == 0 && batch.size() != 0 ? batch.points[0] : pen_;
    for (std::size_t i = 0; i < batch.size(); ++i) {
        const double length = distance(std::exchange(pen, batch.points[i]), batch.points[i]);
        const double drawn = length * static_cast<double>(batch.actions[i]);
        sum.bounds.include(pen);
        sum.drawn_mm += drawn;
        sum.travel_mm += length - drawn;
        sum.strokes += batch.actions[i] == Action::move ? 1 : 0;
    }
    totals_ = sum;
    pen_ = pen;
    if (estimator_) {
        estimator_->draw(batch);
    }
}

void StrokeMeter::finish() {
    if (estimator_) {
        estimator_->finish();
    }
}

}  // namespace plotd
