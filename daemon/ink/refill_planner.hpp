// Finds the places at which a brush must be refilled, and counts them in its pen's stops.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

// If the ink would run out during a stroke, the refill comes before that stroke. A stroke is cut
// only if it is longer than a whole filling.
class RefillPlanner final : public StrokeSink {
public:
    RefillPlanner(double filling_mm, const Budget& budget, StrokeSink& sink)
        : filling_(filling_mm), budget_(budget), sink_(sink) {}

    void select_pen(const Pen& pen) override;
    void draw(const Strokes& strokes) override;

    // Passes on the stroke that is held back.
    void release();

private:
    void draw_to(PagePoint point);
    void refill();

    double filling_;
    Budget budget_;
    StrokeSink& sink_;
    Pen pen_;
    std::uint32_t refills_ = 0;
    double used_ = 0;  // by the strokes that have been passed on
    Paths stroke_;
    double length_ = 0;  // of that stroke
};

}  // namespace plotd
