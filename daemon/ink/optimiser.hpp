// Gathers a picture's strokes, and gives them back pen by pen in the quickest order that it finds.
#pragma once

#include <random>

#include "plotd/daemon/ink/savings_meter.hpp"
#include "plotd/drivers/kit/motion/pace_summary.hpp"
#include "plotd/drivers/kit/route/order.hpp"
#include "plotd/drivers/kit/route/overlaps.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {

// The optimiser's cost model and search methods. The spool migration asks for older methods.
struct Routing {
    PaceSummary pace;
    OverlapSearch find_overlaps = kept_by_sweep;
    Paths (*order)(const Paths&, const Ordering&, const Budget&) = in_order_by_halves;
};

class Optimiser final : public StrokeSink {
public:
    Optimiser(const Optimising& steps, const Routing& routing, const Budget& budget)
        : steps_(steps), routing_(routing), budget_(budget) {}

    void select_pen(const Pen& pen) override { pen_ = pen; }
    void draw(const Strokes& strokes) override;

    void measure_with(SavingsMeter& meter) { meter_ = &meter; }

    // Passes on the optimised strokes, with the pens in the order of their first use. Afterwards
    // the optimiser is empty, and can gather the next frame.
    void release(StrokeSink& sink);

private:
    using PenKey = std::tuple<std::uint32_t, std::uint32_t, double, std::optional<double>, double,
                              std::optional<double>, std::uint32_t, Stops, AxidrawTuning>;

    struct PenStrokes {
        Pen pen;
        Paths lines;
        Paths passes;
    };

    void release_passes(const Paths& passes, const Pen& pen, StrokeSink& sink);
    Paths optimised(const Paths& paths, const Pen& pen) const;
    Paths with_shortcuts(const Paths& paths, const Pen& pen);
    Paths rearranged(Paths paths, const Pen& pen, double bridge);

    Optimising steps_;
    Routing routing_;
    Budget budget_;
    Pen pen_;
    SavingsMeter* meter_ = nullptr;
    std::optional<Pen> metered_pen_;
    std::vector<PenStrokes> by_pen_;
    std::map<PenKey, std::size_t> places_;
    std::size_t vertices_ = 0;
    PagePoint at_;
    std::mt19937 random_{1};  // so that a job gets the same seams each time
};

}  // namespace plotd
