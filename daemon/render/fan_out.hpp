// Hands a job's picture to each of its devices, adapted to that device and cut to its reach.
#pragma once

#include "plotd/daemon/render/branch.hpp"
#include "plotd/drivers/driver.hpp"
#include "plotd/protocol/budget.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {

class FanOut final : public PictureSink {
public:
    using Outcome = Branch::Outcome;
    struct Totals : StrokeTotals {
        std::uint64_t fills = 0;
        std::vector<PenReport> pens;
        std::uint64_t pen_changes = 0;
    };

    FanOut(Size page, JobOptions options, const Budget& budget);
    ~FanOut() override;

    // The device's output is opened when there is something to draw on it, or else by open().
    void add(const Device& device, Branch::OpenOutput open_output,
             const MachineFeed* machine = nullptr);
    void open();
    std::size_t size() const { return branches_.size(); }

    void select_pen(const Pen& pen) override;
    void draw(const Strokes& strokes) override;
    void fill(const Fill& fill) override;
    void seed(const Seed& seed) override;
    void occlude(std::span<const Facet> facets, const std::shared_ptr<const Region>& clip) override;
    void frame(const Frame& frame) override;
    void flush();

    // Passes on what was gathered since the last frame.
    void release(const Rect& left_out);

    // Finishes every open output, even if some of them fail. Then it throws Interrupted if any
    // output did so, or else the first Error.
    void finish();

    // The totals of the device with the most ink, and the pens of the first plotter. Devices differ
    // where one gets a fill as hatching and another gets the fill itself.
    Totals totals() const;

    // Outputs are numbered in the order in which they were added.
    Outcome outcome(std::size_t output) const;

private:
    Size page_;
    JobOptions options_;
    Budget budget_;
    std::vector<std::unique_ptr<Branch>> branches_;

    // Sorted by device, so that all jobs take their displays in the same order. Otherwise two jobs
    // could each hold the display that the other waits for.
    std::multimap<const Device*, Branch*> in_turn_;
};

}  // namespace plotd
