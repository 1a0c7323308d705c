// One device's share of a rendering: the picture is adapted to the device, measured, and walked.
#pragma once

#include "plotd/daemon/ink/device_pass.hpp"
#include "plotd/daemon/ink/plotter_pass.hpp"
#include "plotd/daemon/pipeline/layout_pass.hpp"
#include "plotd/daemon/render/walk.hpp"
#include "plotd/drivers/device.hpp"

namespace plotd {

// All that a rendering knows of one device.
struct RenderTarget {
    using OpenOutput = std::function<std::unique_ptr<Output>()>;

    InkSupport ink;
    Course course;
    std::optional<StrokeNeeds> needs;  // unset if it is no plotter
    Routing routing;
    OpenOutput open_output;              // without one, the strokes are only measured
    std::vector<StrokeSink*> toolpaths;  // these get the finished strokes, before the cut
    const Device* device = nullptr;

    // A plotter without an output is timed. So is any device of a job that is optimised.
    static RenderTarget of(const Device& device, const PageSetup& setup, OpenOutput open = {});
};

// A branch is the sink of its own passes.
class Branch final : public StrokeSink, public FillSink, public SeedSink, public FrameSink {
public:
    Branch(const PageSetup& setup, const Budget& budget, RenderTarget target);

    DevicePass& input() { return device_pass_; }

    void copy_toolpath_to(StrokeSink& sink) { target_.toolpaths.push_back(&sink); }

    void select_pen(const Pen& given) override;
    void draw(const Strokes& strokes) override;
    void fill(const Fill& fill) override;
    void seed(const Seed& seed) override;
    void frame(const Frame& frame) override;

    // Null for a target that has none.
    Output* open();

    // A blade's precut keeps clear of this area too.
    void spare(const Rect& area) { spared_ = area; }

    // Passes on what was gathered.
    void release();

    void flush();
    void finish();

    bool is_plotter() const { return target_.course.plotter.has_value(); }
    bool is_beam() const { return target_.ink.least_line_width > 0; }
    const PaceSummary& pace() const { return target_.routing.pace; }
    const StrokeMeter& meter() const { return meter_; }
    const std::optional<SavingsMeter>& savings() const { return savings_; }
    std::uint64_t fills() const { return fills_; }
    std::map<std::uint32_t, double> seconds_by_pen() const;

    // What could not be turned into its strokes.
    Remarks stroke_remarks() const;

    // Its remarks are those about the device, and its estimate is for one copy.
    DeviceFigures figures() const;

private:
    InkTarget ink_target();
    Output* open_with_pen();
    Strokes walked(const Strokes& strokes);

    RenderTarget target_;
    Budget budget_;
    bool needs_walk_;
    bool has_refused_shortcuts_;
    std::unique_ptr<PlotterPass> plotter_pass_;
    DevicePass device_pass_;
    StrokeMeter meter_;
    std::optional<SavingsMeter> savings_;
    Rect spared_ = Rect::none();
    std::optional<Walk> walk_;  // made at the first pen, when a blade's bounds are known
    std::vector<PagePoint> walked_points_;
    std::vector<Action> walked_actions_;
    std::unique_ptr<Output> output_;
    std::optional<Pen> next_pen_;
    bool has_ignored_height_ = false;
    bool has_unused_tuning_ = false;
    std::uint64_t fills_ = 0;
    std::uint64_t frames_ = 0;
};

}  // namespace plotd
