// Measures strokes, and the time that a machine would take for them.
#pragma once

#include "plotd/daemon/ink/tally.hpp"
#include "plotd/drivers/kit/motion/estimator.hpp"

namespace plotd {

class Meter final : public StrokeSink {
public:
    explicit Meter(const MotionModel& motion) : estimator_(motion) {}

    void select_pen(const Pen& pen) override { estimator_.select_pen(pen); }

    void draw(const Strokes& strokes) override {
        tally_.add(strokes);
        estimator_.draw(strokes);
    }

    void finish() { estimator_.finish(); }
    const Tally& tally() const { return tally_; }
    double seconds() const { return estimator_.seconds().value_or(0); }

private:
    Tally tally_;
    Estimator estimator_;
};

}  // namespace plotd
