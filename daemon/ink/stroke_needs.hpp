// The facts about a plotter that decide which strokes it gets.
#pragma once

#include "plotd/drivers/kit/motion/desk.hpp"

namespace plotd {

struct StrokeNeeds {
    bool has_one_pen = false;
    bool has_blade = false;
    double overcut = 0;

    // These, and those of one more plotter.
    StrokeNeeds with(const PlotterTraits& plotter) const {
        return {has_one_pen || plotter.carousel.is_holder(), has_blade || plotter.blade.is_fitted(),
                std::max(overcut, plotter.blade.overcut)};
    }

    static void fields(auto& self, auto&& visit) {
        visit("has_one_pen", self.has_one_pen);
        visit("has_blade", self.has_blade);
        visit("overcut", self.overcut);
    }
    bool operator==(const StrokeNeeds&) const = default;
};

}  // namespace plotd
