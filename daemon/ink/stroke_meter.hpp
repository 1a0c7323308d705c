// Counts and measures strokes. Given a motion model, it also estimates their time.
#pragma once

#include <map>

#include "plotd/drivers/kit/motion/estimator.hpp"
#include "plotd/protocol/pen_report.hpp"

namespace plotd {

struct StrokeTotals {
    std::uint64_t strokes = 0;
    double drawn_mm = 0;
    double travel_mm = 0;  // between strokes
    Rect bounds = Rect::none();
};

class StrokeMeter final : public StrokeSink {
public:
    explicit StrokeMeter(const std::optional<MotionModel>& motion = std::nullopt)
        : estimator_(motion) {}

    void select_pen(const Pen& pen) override;
    void draw(const Strokes& batch) override;

    // Adds the time of the last moves, and of the way home.
    void finish();

    const StrokeTotals& totals() const { return totals_; }

    // In the order of their first use, each as it was then.
    std::vector<PenReport> pens() const;
    std::uint64_t pen_changes() const { return pen_changes_; }

    // Nothing without a motion model.
    std::optional<double> seconds() const {
        return estimator_ ? std::optional(estimator_->seconds()) : std::nullopt;
    }

private:
    StrokeTotals totals_;
    PagePoint pen_;
    std::vector<std::pair<Pen, StrokeTotals>> pens_;
    std::map<std::uint32_t, std::size_t> places_;  // of each pen's number among those
    std::size_t place_ = 0;
    std::uint64_t pen_changes_ = 0;
    std::optional<Estimator> estimator_;
};

}  // namespace plotd
