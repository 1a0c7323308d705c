// Gathers a picture's strokes, and gives them back pen by pen in the quickest order that it finds.
#pragma once

#include "plotd/drivers/kit/motion/pace_summary.hpp"
#include "plotd/drivers/kit/page/paths.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {

class Optimiser final : public StrokeSink {
public:
    Optimiser(const Optimising& steps, const PaceSummary& pace, const Budget& budget)
        : steps_(steps), pace_(pace), budget_(budget) {}

    void select_pen(const Pen& pen) override { pen_ = pen; }
    void draw(const Strokes& strokes) override;

    void show_input_to(StrokeSink& sink) { witness_ = &sink; }

    // Passes on the optimised strokes, with the pens in the order of their first use. Afterwards
    // the optimiser is empty, and can gather the next frame.
    void release(StrokeSink& sink);

private:
    using PenKey = std::tuple<std::uint32_t, std::uint32_t, double, std::optional<double>, double,
                              std::optional<double>, std::uint32_t, Stops, AxidrawTuning>;

    Paths optimised(const Paths& paths, const Pen& pen) const;

    Optimising steps_;
    PaceSummary pace_;
    Budget budget_;
    Pen pen_;
    StrokeSink* witness_ = nullptr;
    std::optional<Pen> witnessed_pen_;
    std::vector<std::pair<Pen, Paths>> by_pen_;
    std::map<PenKey, std::size_t> places_;
    std::size_t vertices_ = 0;
    PagePoint at_;
};

}  // namespace plotd
