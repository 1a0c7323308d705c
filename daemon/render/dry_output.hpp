// The output of a device that is only counted and timed: in a dry run, and for a machine.
#pragma once

#include "plotd/daemon/ink/stroke_meter.hpp"
#include "plotd/drivers/kit/output/output.hpp"

namespace plotd {

class DryOutput final : public Output, public FillSink, public SeedSink {
public:
    // Without a motion model there is no estimate.
    DryOutput(std::optional<MotionModel> motion, std::optional<PagePoint> dip)
        : meter_(dipping(motion, dip)) {}

    void select_pen(const Pen& pen) override { meter_.select_pen(pen); }
    void draw(const Strokes& strokes) override { meter_.draw(strokes); }

    // No pen plotter takes these, so they cost no time.
    void fill(const Fill& /*fill*/) override {}
    void seed(const Seed& /*seed*/) override {}

    void finish() override { meter_.finish(); }
    bool shows_frames() const override { return !seconds(); }
    std::optional<double> seconds() const override { return meter_.seconds(); }

private:
    static std::optional<MotionModel> dipping(std::optional<MotionModel> motion,
                                              std::optional<PagePoint> dip) {
        if (motion) {
            motion->dip = dip;
        }
        return motion;
    }

    StrokeMeter meter_;
};

}  // namespace plotd
