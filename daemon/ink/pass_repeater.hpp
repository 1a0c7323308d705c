// Goes over strokes again: for a pen's further passes, and for a blade's overcut.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

// Strokes pass through at once. What is added follows when the next stroke begins, or at release().
class PassRepeater final : public StrokeSink {
public:
    PassRepeater(double overcut, const Budget& budget, StrokeSink& sink)
        : overcut_(overcut), budget_(budget), sink_(sink) {}

    void select_pen(const Pen& pen) override;
    void draw(const Strokes& strokes) override;
    void release();

private:
    void draw_on(Polyline points);

    double overcut_;
    Budget budget_;
    StrokeSink& sink_;
    std::uint32_t passes_ = 1;
    Paths stroke_;
};

}  // namespace plotd
