// What a pen plotter needs done to a job's strokes: their order, their passes and their refills.
#pragma once

#include "plotd/daemon/ink/pass_repeater.hpp"
#include "plotd/daemon/ink/pen_sorter.hpp"
#include "plotd/daemon/ink/refill_planner.hpp"
#include "plotd/daemon/ink/stroke_needs.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {

class PlotterPass final : public StrokeSink {
public:
    PlotterPass(const JobOptions& options, StrokeNeeds needs, const Budget& budget,
                StrokeSink& sink)
        : refills_(options.refill.value_or(0), budget, sink),
          repeater_(needs.overcut, budget, options.refill ? refills_ : sink),
          sorter_({(needs.has_one_pen && !options.keeps_order) || !options.pen_order.empty(),
                   needs.has_blade, options.pen_order},
                  budget, repeater_) {}

    void select_pen(const Pen& pen) override { sorter_.select_pen(pen); }
    void draw(const Strokes& strokes) override { sorter_.draw(strokes); }

    // Passes on all that is held back.
    void release() {
        sorter_.release();
        repeater_.release();
        refills_.release();
    }

    // For a blade, those of the whole drawing, from before its first stroke is passed on.
    const Rect& bounds() const { return sorter_.bounds(); }

private:
    RefillPlanner refills_;
    PassRepeater repeater_;
    PenSorter sorter_;
};

}  // namespace plotd
