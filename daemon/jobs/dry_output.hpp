// The output of a device that is only counted and timed: in a dry run, and for a machine.
#pragma once

#include "plotd/drivers/kit/motion/estimator.hpp"
#include "plotd/drivers/kit/output/output.hpp"

namespace plotd {

class DryOutput final : public Output, public FillSink, public SeedSink {
public:
    // Without a motion model there is no estimate.
    explicit DryOutput(const std::optional<MotionModel>& motion) {
        if (motion) {
            estimator_.emplace(*motion);
        }
    }

    void select_pen(const Pen& pen) override {
        if (estimator_) {
            estimator_->select_pen(pen);
        }
    }

    void draw(const Strokes& strokes) override {
        if (estimator_) {
            estimator_->draw(strokes);
        }
    }

    // No pen plotter takes these, so they cost no time.
    void fill(const Fill& /*fill*/) override {}
    void seed(const Seed& /*seed*/) override {}

    void finish() override {
        if (estimator_) {
            estimator_->finish();
        }
    }

    bool shows_frames() const override { return !estimator_; }

    std::optional<double> seconds() const override {
        return estimator_ ? std::optional(estimator_->seconds()) : std::nullopt;
    }

private:
    std::optional<Estimator> estimator_;
};

}  // namespace plotd
