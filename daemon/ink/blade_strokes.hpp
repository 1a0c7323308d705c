// Turns the strokes of a drag knife's tip into those of its holder, for a file or an estimate.
#pragma once

#include <utility>

#include "plotd/drivers/kit/motion/blade_guide.hpp"
#include "plotd/drivers/kit/page/strokes.hpp"

namespace plotd {

class BladeStrokes {
public:
    explicit BladeStrokes(BladeGuide guide) : guide_(std::move(guide)) {}

    bool has_precut() const { return guide_.has_precut(); }

    void select_pen(const Pen& pen) {
        if (std::exchange(pen_, pen.number) != pen.number) {
            guide_.forget_heading();
        }
    }

    // Valid until the next call.
    Strokes lead(const Strokes& tip) {
        points_.clear();
        actions_.clear();
        for (std::size_t i = 0; i < tip.size(); ++i) {
            for (const Step& step : guide_.lead({tip.actions[i], tip.points[i], 0})) {
                points_.push_back(step.to);
                actions_.push_back(step.action);
            }
        }
        return {points_, actions_};
    }

private:
    BladeGuide guide_;
    std::uint32_t pen_ = 0;
    std::vector<PagePoint> points_;
    std::vector<Action> actions_;
};

}  // namespace plotd
