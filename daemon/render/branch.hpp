// One device's share of a job: the picture is adapted to it, measured, and cut to its reach.
#pragma once

#include "plotd/daemon/clip/rect_clipper.hpp"
#include "plotd/daemon/ink/blade_strokes.hpp"
#include "plotd/daemon/ink/device_pass.hpp"
#include "plotd/daemon/ink/plotter_pass.hpp"
#include "plotd/daemon/ink/stroke_meter.hpp"
#include "plotd/daemon/spool/toolpath.hpp"
#include "plotd/drivers/driver.hpp"

namespace plotd {

// All of a job's machines take the same strokes.
struct MachineFeed {
    StrokeNeeds needs;
    PaceSummary pace;
    StrokeSink* toolpath = nullptr;  // gets the strokes before they are cut to the reach
};

// A branch is the sink of its own passes.
class Branch final : public StrokeSink, public FillSink, public SeedSink, public FrameSink {
public:
    using OpenOutput = std::function<std::unique_ptr<Output>()>;

    struct Outcome {
        double cut_mm = 0;
        std::optional<double> seconds;
        std::vector<std::string> warnings;
        Unoptimised unoptimised;
        ShortcutSavings shortcuts;
        bool is_turned = false;
        std::vector<std::string> drawing_warnings;  // those that a machine's thread cannot know
        std::vector<std::string> losses;            // those of them that stand for a wrong picture
        std::uint64_t cut_dots = 0;
        bool is_out_of_reach = false;
    };

    // `machine` is null for a file or a display.
    Branch(Size page, const JobOptions& options, const Budget& budget, const Device& device,
           OpenOutput open_output, const MachineFeed* machine);

    DevicePass& input() { return device_pass_; }

    void select_pen(const Pen& given) override;
    void draw(const Strokes& strokes) override;
    void fill(const Fill& fill) override;
    void seed(const Seed& seed) override;
    void frame(const Frame& frame) override;

    // Passes on what was gathered. A blade's precut spares the bounds of the pens that are left
    // out.
    void release(const Rect& left_out);

    // Null until opened() has been called.
    Output* output() const { return output_.get(); }
    Output& opened();

    bool is_plotter() const { return plotter_.has_value(); }
    const StrokeMeter& meter() const { return meter_; }
    std::uint64_t fills() const { return fills_; }
    Outcome outcome() const;

private:
    void count_cut_dots(const Strokes& strokes);
    std::vector<std::string> losses() const;
    std::vector<std::string> drawing_warnings() const;
    InkTarget target_for(const InkSupport& support, const PaceSummary& pace);
    Output& with_pen();
    Strokes for_the_holder(const Strokes& strokes);

    Size page_;
    Budget budget_;
    std::optional<PlotterTraits> plotter_;
    std::optional<StrokeNeeds> needs_;  // unset if it is no plotter
    std::unique_ptr<PlotterPass> plotter_pass_;
    DevicePass device_pass_;
    StrokeMeter meter_;
    StrokeSink* toolpath_;
    OpenOutput open_output_;
    std::unique_ptr<Output> output_;
    std::optional<RectClipper> reach_;  // unset where the whole page is in reach
    StrokeMeter reached_;
    Rect reach_area_;
    ToolpathCursor cursor_;
    std::uint64_t cut_dots_ = 0;
    std::optional<BladeStrokes> blade_;
    Rect left_out_ = Rect::none();
    std::optional<SavingsMeter> savings_;
    bool has_refused_shortcuts_;
    std::optional<Pen> next_pen_;
    bool has_ignored_height_ = false;
    bool has_unused_tuning_ = false;
    std::uint64_t fills_ = 0;
    std::uint64_t frames_ = 0;
};

}  // namespace plotd
