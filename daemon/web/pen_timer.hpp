// Works out how long a plotter spends with each pen, while it passes the strokes on.
#pragma once

#include <map>

#include "plotd/daemon/clip/rect_clipper.hpp"
#include "plotd/drivers/device.hpp"
#include "plotd/drivers/kit/motion/estimator.hpp"

namespace plotd::web {

struct PenTime {
    std::uint64_t number;
    double seconds;

    static void fields(auto& self, auto&& visit) {
        visit("number", self.number);
        visit("seconds", self.seconds);
    }
};

class PenTimer final : public StrokeSink {
public:
    // The device must be a plotter.
    PenTimer(const Device& device, Size page, StrokeSink& sink)
        : is_axidraw_(device.plotter(page).value().is_axidraw),
          reach_(device.reach_on(page)),
          estimator_(device.motion(page).value()),
          sink_(sink) {}

    void select_pen(const Pen& pen) override {
        charge_pen();
        pen_ = pen.number;
        estimator_.select_pen(tuned(pen, is_axidraw_));
        sink_.select_pen(pen);
    }

    void draw(const Strokes& strokes) override {
        estimator_.draw(reach_.clip(strokes));
        sink_.draw(strokes);
    }

    std::vector<PenTime> finish() {
        estimator_.finish();
        charge_pen();
        std::vector<PenTime> times;
        times.reserve(seconds_.size());
        for (const auto& [number, seconds] : seconds_) {
            times.push_back({number, seconds});
        }
        return times;
    }

private:
    void charge_pen() {
        estimator_.come_to_rest();
        if (pen_) {
            seconds_[*pen_] += estimator_.seconds() - std::exchange(charged_, estimator_.seconds());
        }
    }

    bool is_axidraw_;
    RectClipper reach_;
    Estimator estimator_;
    StrokeSink& sink_;
    std::optional<std::uint32_t> pen_;
    double charged_ = 0;
    std::map<std::uint32_t, double> seconds_;
};

}  // namespace plotd::web
