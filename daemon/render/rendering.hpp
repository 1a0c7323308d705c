// The one way from a drawing's commands to outputs and toolpaths. Jobs, dry runs, drafts and
// pictures all take it.
#pragma once

#include <deque>

#include "plotd/daemon/render/branch.hpp"

namespace plotd {

// Calls its argument with each command of a drawing, in order.
using CommandSource = std::function<void(const std::function<void(const DrawingCommand&)>&)>;

// A plotter's toolpath that has been made before, with what was found out then.
struct Rendered {
    Figures figures;
    Remarks remarks;  // see Branch::stroke_remarks()
    std::function<void(StrokeSink&)> replay;
};

// A stream calls run() for each command, and then release(), check_ended() and finish(). For a
// drawing that is at hand, render() does all of that but the check.
class Rendering final : private PictureSink {
public:
    // Throws Error for options that the stages refuse. It opens nothing.
    Rendering(const PageSetup& setup, const Budget& budget, std::vector<RenderTarget> targets);

    // In the order of the targets.
    Branch& branch(std::size_t target) { return branches_.at(target); }

    // For a single plotter. The commands are then ignored, and only the walk is repeated.
    void reuse(std::optional<Rendered> earlier) { earlier_ = std::move(earlier); }

    void render(const CommandSource& commands);

    // Otherwise an output is opened when there is something to draw on it, or by release().
    void open();

    void run(const DrawingCommand& command);

    // Lets the readers of the outputs see all that has been drawn.
    void flush();

    // Draws what was gathered.
    void release();

    void check_ended() const { layout_pass_.check_ended(); }

    // Finishes every open output, even if some of them fail. Then it throws Interrupted if any
    // output did so, or else the first Error.
    void finish();

    // The totals are those of the target with the most ink, and the pens those of the first
    // plotter. Targets differ where one gets a fill as hatching and another gets the fill itself.
    Figures figures() const;
    DeviceFigures figures_of(std::size_t target) const;

    const Budget& budget() const { return budget_; }
    std::uint64_t vertices() const { return layout_pass_.vertices(); }

private:
    void select_pen(const Pen& pen) override;
    void draw(const Strokes& strokes) override;
    void fill(const Fill& fill) override;
    void seed(const Seed& seed) override;
    void occlude(std::span<const Facet> facets, const Clip& clip) override;
    void frame(const Frame& frame) override;

    Budget budget_;
    PageSetup setup_;
    std::deque<Branch> branches_;

    // Sorted by device, so that all jobs take their displays in the same order. Otherwise two jobs
    // could each hold the display that the other waits for.
    std::multimap<const Device*, Branch*> in_turn_;

    LayoutPass layout_pass_;
    std::optional<Rendered> earlier_;
};

// True for a fault of the drawing or its options that no second try can mend.
bool would_recur(const std::exception& fault);

}  // namespace plotd
